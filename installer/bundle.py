"""Lays out the folder that is installed: Python, the packages, depotplan and its compiled code."""

import hashlib
import shutil
import sys
import tomllib
from pathlib import Path
from zipfile import ZipFile

from installer import pruning
from installer.windows import ROOT, WORK, pip, run, windows_path

PROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))
INSIDE = ROOT / "installer/inside"
PACKAGES = "Lib/site-packages"
_CONSTRAINTS = ROOT / "installer/constraints.txt"
_LIST_FAMILIES = "from depotplan.engine.machine_code import FAMILIES; [print(*each) for each in FAMILIES.items()]"


def lay_out(python_zip: Path, app: Path) -> None:
    shutil.copytree(_python_with_packages(python_zip), app)
    _copy_depotplan(app / PACKAGES)
    _compile_bytecode(app, app / PACKAGES / "depotplan")
    _compile_machine_code(app)
    shutil.copy(INSIDE / "user_path.py", app)
    run(app / "python.exe", INSIDE / "make_icon.py", ROOT / "resources/depotplan.svg", app / "depotplan.ico")


def python_version(app: Path) -> str:
    return f"3.{next(app.glob('python3*._pth')).stem.removeprefix('python3')}"


def _python_with_packages(python_zip: Path) -> Path:
    """Made again only when something that goes into it has changed."""
    dependencies = PROJECT["project"]["dependencies"]
    inputs = [python_zip, _CONSTRAINTS, Path(pruning.__file__)]
    digest = hashlib.sha256(repr(dependencies).encode() + b"".join(path.read_bytes() for path in inputs))
    finished = WORK / f"python-{digest.hexdigest()[:12]}"
    if finished.exists():
        return finished
    folder = WORK / "python-unfinished"
    shutil.rmtree(folder, ignore_errors=True)
    with ZipFile(python_zip) as archive:
        archive.extractall(folder)
    search_path = next(folder.glob("python3*._pth"), None)
    if not search_path:
        sys.exit(f'{python_zip} is not python.org\'s "Windows embeddable package (64-bit)".')
    search_path.write_text(f"{search_path.stem}.zip\n.\nLib\\site-packages\n")
    packages = folder / PACKAGES
    pip("install", python_version(folder), "--no-compile", "--target", packages, "-c", _CONSTRAINTS, *dependencies)
    (folder / "msvcp140.dll").write_bytes(pruning.newest_cpp_library(packages))
    pruning.prune(packages)
    pruning.check_libraries(folder)
    _compile_bytecode(folder, packages)
    return folder.rename(finished)


def _copy_depotplan(packages: Path) -> None:
    """The same files as the wheel has."""
    wheel = PROJECT["tool"]["hatch"]["build"]["targets"]["wheel"]
    for source, target in {"depotplan": "depotplan", **wheel["force-include"]}.items():
        shutil.copytree(ROOT / source, packages / target, ignore=shutil.ignore_patterns("__pycache__", "~$*"))


def _compile_bytecode(app: Path, folder: Path) -> None:
    # Bytecode that went by the files' times would be made again after installing.
    run(app / "python.exe", "-m", "compileall", "-q", "-f", "--invalidation-mode", "unchecked-hash", folder)


def _compile_machine_code(app: Path) -> None:
    package = app / PACKAGES / "depotplan"
    compiled_sources = [path for path in sorted(package.rglob("*.py")) if b"engine.compiler" in path.read_bytes()]
    versions = sorted(path.name for path in (app / PACKAGES).glob("*.dist-info"))
    digest = hashlib.sha256(repr(versions).encode() + b"".join(path.read_bytes() for path in compiled_sources))
    # A folder for each state of the source, so that no outdated code is shipped.
    kept = WORK / f"machine-code-{digest.hexdigest()[:12]}"
    python = app / "python.exe"
    # Fastest first, or a family would make do with the code of a slower one.
    for line in run(python, "-c", _LIST_FAMILIES).splitlines():
        family, _, features = line.partition(" ")
        print(f"Compiling for {family} processors", flush=True)
        settings = {"NUMBA_CACHE_DIR": windows_path(kept), "NUMBA_CPU_NAME": family, "NUMBA_CPU_FEATURES": features}
        run(python, "-m", "depotplan.api.precompile", **settings)
    shutil.copytree(kept / "compiled", package / "engine/compiled")
