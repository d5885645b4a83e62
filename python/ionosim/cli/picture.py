"""The --plot flag."""

import importlib
import importlib.util
import io
from pathlib import Path
from typing import Any

from ionosim.errors import IonosimError

_FORMATS = (".png", ".svg", ".pdf")


def check(path: Path) -> None:
    """Raises unless a picture of this name can be made."""
    if path.suffix.lower() not in _FORMATS:
        raise IonosimError(f"{path}: a plot's name must end in {', '.join(_FORMATS)}")
    if not importlib.util.find_spec("matplotlib"):
        raise IonosimError("pictures need matplotlib: pip install matplotlib")


def render(plot: str, subject: Any, path: Path) -> bytes:
    """The file's content: `subject`, drawn by the module of ionosim.plots with this name."""
    check(path)
    from matplotlib.figure import Figure

    figure, content = Figure(figsize=(11, 7), layout="constrained"), io.BytesIO()
    importlib.import_module(f"ionosim.plots.{plot}").draw(subject, figure)
    figure.savefig(content, format=path.suffix[1:].lower(), dpi=90)
    return content.getvalue()
