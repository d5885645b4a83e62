"""Sounding a channel as a black box, and holding what comes out against theory."""

from ionosim.verify.appendix_e import verify_appendix_e
from ionosim.verify.checks import verify
from ionosim.verify.result import Check, Limit, Verification

__all__ = ["Check", "Limit", "Verification", "verify", "verify_appendix_e"]
