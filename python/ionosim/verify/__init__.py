"""Sounding a channel as a black box, and holding what comes out against theory."""

from ionosim.verify.checks import verify
from ionosim.verify.result import Check, Verification

__all__ = ["Check", "Verification", "verify"]
