"""Runs depotplan from a checkout on a machine that has only Python. The first run installs it into `.venv`.

python run.py [FILE]         the window
python run.py test [...]     the tests; further arguments go to pytest
python run.py solve FILE     or any other command
"""

import hashlib
import os
import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).resolve().parent
ENVIRONMENT = Path(os.environ.get("DEPOTPLAN_VENV") or ROOT / ".venv")
PYTHON = ENVIRONMENT / ("Scripts/python.exe" if os.name == "nt" else "bin/python")


def install(extras: str) -> None:
    """Does nothing if this checkout's requirements are installed already."""
    wanted = hashlib.sha256(bytes(ROOT) + (ROOT / "pyproject.toml").read_bytes()).hexdigest()
    stamp = ENVIRONMENT / f"installed{extras}"
    if PYTHON.exists() and stamp.exists() and stamp.read_text() == wanted:
        return
    print(f"Installing depotplan into {ENVIRONMENT}. This takes a minute or two, once.", file=sys.stderr)
    try:
        if not PYTHON.exists():
            subprocess.run([sys.executable, "-m", "venv", ENVIRONMENT], check=True)
        # Where the newest release has no wheel, as on Intel Macs, an older one is better than building from source.
        pip = [PYTHON, "-m", "pip", "install", "--quiet", "--disable-pip-version-check", "--prefer-binary"]
        subprocess.run([*pip, "--editable", f".{extras}"], cwd=ROOT, stdout=sys.stderr, check=True)
        spell_path_in_ascii()
    except (OSError, subprocess.CalledProcessError):
        sys.exit(
            f"The installation failed. It needs the network, and Python's venv module. Delete {ENVIRONMENT} to retry."
        )
    # If this fails, the engine is compiled at the first solve.
    subprocess.call([PYTHON, "-m", "depotplan.api.precompile"], cwd=ROOT)
    stamp.write_text(wanted)


def spell_path_in_ascii() -> None:
    """pip notes this folder's path in UTF-8, and Python 3.11 on Windows reads it in the local code page."""
    for pattern in ("Lib/site-packages/*depotplan.pth", "lib/*/site-packages/*depotplan.pth"):
        for note in ENVIRONMENT.glob(pattern):
            note.write_text(f"import sys; sys.path.append({str(ROOT)!a})\n", "ascii")


def main(arguments: list[str]) -> int:
    if sys.version_info < (3, 11):  # noqa: UP036
        sys.exit("depotplan needs Python 3.11 or later.")
    if arguments[:1] == ["test"]:
        install("[test]")
        offscreen = {**os.environ, "QT_QPA_PLATFORM": "offscreen"}
        return subprocess.call([PYTHON, "-m", "pytest", "-q", "-n", "2", *arguments[1:]], cwd=ROOT, env=offscreen)
    install("")
    return subprocess.call([PYTHON, "-m", "depotplan", *arguments])


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
