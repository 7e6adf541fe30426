"""Takes out of the bundled packages what depotplan never loads, and checks that no library is then missing."""

import re
import shutil
import struct
import sys
from pathlib import Path

_QT_MODULES = ("Core", "Gui", "Widgets", "Svg", "Test")
"""Test is small, and lets the test suite run on the very files that are shipped."""
_QT_KEPT = (
    "*.py",
    "support",
    "pyside6.abi3.dll",
    "msvcp140_*.dll",
    "plugins",
    *(f"Qt{module}.pyd" for module in _QT_MODULES),
    *(f"Qt6{module}.dll" for module in _QT_MODULES),
)
_QT_PLUGINS_KEPT = ("qwindows", "qoffscreen", "qmodernwindowsstyle", "qsvgicon", "qsvg", "qico", "qjpeg")
_UNUSED = (
    "bin",
    "**/tests",
    "**/*.pyi",
    "**/*.lib",
    "**/*.a",
    "*.whl",
    "numba/np/ufunc/omppool*",
    "numba/np/ufunc/tbbpool*",
    "numpy/_core/include",
    "scipy/cluster",
    "scipy/datasets",
    "scipy/io",
    "scipy/odr",
    "scipy/signal",
    "shiboken6/concrt140.dll",
    "shiboken6/vc*140*.dll",
    "shiboken6/msvcp140.dll",
)
_NOT_PART_OF_WINDOWS = re.compile(rb"\0((?:msvcp|vcruntime|vcomp|concrt)140\w*\.dll|Qt6\w+\.dll)\0", re.IGNORECASE)


def prune(packages: Path) -> None:
    qt = packages / "PySide6"
    unused = [path for pattern in _UNUSED for path in packages.glob(pattern)]
    unused += [path for path in qt.iterdir() if not any(map(path.match, _QT_KEPT))]
    unused += [path for path in qt.glob("plugins/*/*") if path.stem not in _QT_PLUGINS_KEPT]
    for path in unused:
        if path.is_dir():
            shutil.rmtree(path)
        else:
            path.unlink(missing_ok=True)


def newest_cpp_library(packages: Path) -> bytes:
    """numba needs msvcp140.dll and brings none. Other packages do, and only the newest suits them all."""
    copies = [*packages.glob("*/msvcp140.dll"), *packages.glob("*.libs/msvcp140-*.dll")]
    return max((path.read_bytes() for path in copies), key=_linker_version)


def check_libraries(folder: Path) -> None:
    """Wine has its own copies of Microsoft's libraries, so a trial there would not show that one is missing."""
    binaries = [*folder.rglob("*.dll"), *folder.rglob("*.pyd")]
    for binary in binaries:
        within_reach = {path.name.lower() for path in binaries if path.parent in (folder, *binary.parents)}
        for name in _NOT_PART_OF_WINDOWS.findall(binary.read_bytes()):
            # A copy that a wheel has renamed still holds its own first name.
            is_itself = binary.name.lower().startswith(name.decode().lower().removesuffix(".dll"))
            if name.decode().lower() not in within_reach and not is_itself:
                sys.exit(f"{binary} needs {name.decode()}, which is not in the bundle.")


def _linker_version(library: bytes) -> tuple[int, ...]:
    (header,) = struct.unpack_from("<I", library, 0x3C)
    return struct.unpack_from("BB", library, header + 26)
