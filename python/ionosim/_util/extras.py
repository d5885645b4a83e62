"""What to tell a user who lacks an optional package."""

import shlex
import sys

import numpy as np


def how_to_install(*requirements: str) -> str:
    """The command holds numpy at its version, since another would break GNU Radio."""
    command = [sys.executable, "-m", "pip", "install", *requirements, f"numpy=={np.__version__}"]
    advice = f"run {shlex.join(command)}"
    if sys.prefix == sys.base_prefix:  # Debian lets pip install only into a venv
        return f"{advice}, or see Extras on the manual's page on installing"
    return advice
