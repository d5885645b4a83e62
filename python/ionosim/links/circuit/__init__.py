"""HF circuits between two places, on a date."""

from ionosim.links.circuit.link import CircuitLink

__all__ = ["CircuitLink"]
