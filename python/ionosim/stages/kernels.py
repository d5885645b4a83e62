"""The choice among the engine's builds for different CPUs."""

import os

from ionosim import _engine
from ionosim.config.fields import Choice


def kernels_in_use() -> str:
    """The fastest kernels that this CPU runs, unless IONOSIM_KERNELS names others."""
    names = tuple(_engine.kernel_names())
    return Choice("IONOSIM_KERNELS", "", names).read(os.environ.get("IONOSIM_KERNELS") or names[0])
