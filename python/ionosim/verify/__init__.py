"""Sounding a channel as a black box, and holding what comes out against theory."""

from ionosim.verify.checks import Check, Verification, verify

__all__ = ["Check", "Verification", "verify"]
