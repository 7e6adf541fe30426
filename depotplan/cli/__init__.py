"""The `depotplan` command."""

from depotplan.cli.dispatch import main

__all__ = ["main"]
