"""Finds the files that ship with the program."""

from pathlib import Path

_PACKAGE = Path(__file__).resolve().parent.parent


def bundled(folder: str, name: str) -> Path:
    """A file of `resources` or `sample_data`, which lie inside the package in a wheel and beside it in a checkout."""
    installed = _PACKAGE / folder
    return (installed if installed.is_dir() else _PACKAGE.parent / folder) / name
