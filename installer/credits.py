"""Gathers the licence of everything in the bundle."""

import re
import shutil
import sys
from importlib.metadata import distributions
from pathlib import Path

from installer.bundle import PACKAGES
from installer.windows import ROOT

_LICENCE_FILE = re.compile(r"licen[cs]e|copying|notice|authors", re.IGNORECASE)
_UNDER_QTS_LICENCE = ("pyside6_essentials", "shiboken6")
"""Their wheels hold only the commercial licence, which is not the one that we use."""


def gather(app: Path, folder: Path) -> None:
    shutil.copytree(ROOT / "installer/licences", folder)
    shutil.copy(ROOT / "LICENSE", folder / "depotplan.txt")
    shutil.copy(app / "LICENSE.txt", folder / "Python.txt")
    for credit in (ROOT / "resources").glob("*-credit.txt"):
        shutil.copy(credit, folder)
    lines = []
    for package in sorted(distributions(path=[str(app / PACKAGES)]), key=lambda each: each.name.lower()):
        lines.append(f"  {package.name} {package.version}\n")
        if package.name.lower().replace("-", "_") in _UNDER_QTS_LICENCE:
            continue
        files = [file for file in package.files or () if _LICENCE_FILE.search(str(file)) and file.locate().is_file()]
        if not files:
            sys.exit(f"{package.name} comes with no licence file, so it cannot be bundled.")
        texts = [f"===== {file} =====\n\n{file.locate().read_text('utf-8', 'replace')}\n" for file in files]
        (folder / f"{package.name}.txt").write_text("\n".join(texts), "utf-8")
    with (folder / "README.txt").open("a", encoding="utf-8") as summary:
        summary.writelines(lines)
