"""Builds depotplan-setup.exe, on Windows or on Linux with Wine.

python -m installer.build python-3.11.9-embed-amd64.zip
"""

import argparse
import os
import runpy
import shutil
import subprocess
import sys
from pathlib import Path

from installer import bundle, credits
from installer.windows import ROOT, WORK, prepare_wine

SETUP = ROOT / "dist/depotplan-setup.exe"
_MOST_BYTES = 100_000_000


def build(python_zip: Path, *, quick: bool = False) -> None:
    makensis = shutil.which("makensis") or shutil.which("makensis", path=r"C:\Program Files (x86)\NSIS")
    if not makensis or not (os.name == "nt" or shutil.which("wine")):
        sys.exit("The build needs NSIS, and on Linux also Wine. On Debian: apt-get install nsis wine wine64")
    if not python_zip.is_file():
        sys.exit(f'There is no {python_zip}. Download the "Windows embeddable package (64-bit)" from python.org.')
    stage = WORK / "stage"
    shutil.rmtree(stage, ignore_errors=True)
    stage.mkdir(parents=True)
    prepare_wine()
    print("Laying out Python and the packages", flush=True)
    bundle.lay_out(python_zip, stage / "app")
    credits.gather(stage / "app", stage / "licences")
    print("Packing", flush=True)
    SETUP.parent.mkdir(exist_ok=True)
    settings = {
        "STAGE": stage,
        "SETUP": SETUP,
        "VERSION": runpy.run_path(str(ROOT / "depotplan/version.py"))["__version__"],
        "COMPRESSOR": "zlib" if quick else "lzma",
    }
    definitions = [f"-D{name}={value}" for name, value in settings.items()]
    subprocess.run([makensis, "-V2", *definitions, ROOT / "installer/depotplan.nsi"], check=True)
    size = SETUP.stat().st_size
    print(f"{SETUP}: {size / 1e6:.1f} MB", flush=True)
    if size > _MOST_BYTES and not quick:
        sys.exit(f"That is more than {_MOST_BYTES / 1e6:.0f} MB. See installer/pruning.py.")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description="Builds dist/depotplan-setup.exe.")
    parser.add_argument("python_zip", type=Path, help="python.org's Windows embeddable package (64-bit)")
    parser.add_argument("--quick", action="store_true", help="pack loosely, for a trial")
    arguments = parser.parse_args()
    build(arguments.python_zip, quick=arguments.quick)
