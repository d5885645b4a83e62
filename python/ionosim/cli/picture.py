"""The --plot flag."""

import importlib
import importlib.util
import io
from pathlib import Path
from typing import Any

from ionosim.errors import IonosimError

_FORMATS = (".png", ".svg", ".pdf")


def render(plot: str, subject: Any, path: Path) -> bytes:
    """The file's content: `subject`, drawn by the module of ionosim.plots with this name."""
    if path.suffix.lower() not in _FORMATS:
        raise IonosimError(f"{path}: a plot's name must end in {', '.join(_FORMATS)}")
    if not importlib.util.find_spec("matplotlib"):
        raise IonosimError("--plot needs matplotlib: pip install matplotlib")
    from matplotlib.figure import Figure

    figure, content = Figure(figsize=(11, 7), layout="constrained"), io.BytesIO()
    importlib.import_module(f"ionosim.plots.{plot}").draw(subject, figure)
    figure.savefig(content, format=path.suffix[1:].lower(), dpi=90)
    return content.getvalue()
