"""HF sky-wave links."""

from ionosim.links.hf.link import HfLink

__all__ = ["HfLink"]
