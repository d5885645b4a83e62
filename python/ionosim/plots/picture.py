"""Pictures as files. matplotlib is optional, and is loaded only when one is drawn."""

import importlib
import importlib.util
import io
from pathlib import Path
from typing import TYPE_CHECKING, Any

from ionosim._util.extras import how_to_install
from ionosim.errors import IonosimError
from ionosim.io.output import whole_file

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_FORMATS = (".png", ".svg", ".pdf")


def check(path: Path) -> None:
    """Raises unless a picture of this name can be made."""
    if path.suffix.lower() not in _FORMATS:
        raise IonosimError(f"{path}: a plot's name must end in {', '.join(_FORMATS)}")
    require_matplotlib()


def require_matplotlib() -> None:
    if not importlib.util.find_spec("matplotlib"):
        raise IonosimError(f"pictures need matplotlib: {how_to_install('matplotlib')}")


def new_figure(plot: str, subject: Any) -> "Figure":
    """`subject`, drawn by the module of this package with the name `plot`."""
    require_matplotlib()
    from matplotlib.figure import Figure

    figure = Figure(figsize=(11, 7), layout="constrained")
    importlib.import_module(f"ionosim.plots.{plot}").draw(subject, figure)
    return figure


def render(plot: str, subject: Any, path: Path) -> bytes:
    """The content of a file of this name."""
    check(path)
    return _encoded(new_figure(plot, subject), path)


def save(figure: "Figure", path: Path) -> None:
    check(path)
    with whole_file(path) as stream:
        stream.write(_encoded(figure, path))


def _encoded(figure: "Figure", path: Path) -> bytes:
    content = io.BytesIO()
    figure.savefig(content, format=path.suffix[1:].lower(), dpi=90)
    return content.getvalue()
