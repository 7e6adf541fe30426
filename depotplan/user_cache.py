"""Where the program keeps what is slow to make and can always be made again."""

import os
import sys
from pathlib import Path


def user_cache() -> Path:
    """Raises RuntimeError if the user has no home folder."""
    return _system_cache() / "depotplan"


def _system_cache() -> Path:
    if sys.platform == "win32":
        return Path(os.environ.get("LOCALAPPDATA") or Path.home() / "AppData" / "Local")
    if sys.platform == "darwin":
        return Path.home() / "Library" / "Caches"
    return Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache")
