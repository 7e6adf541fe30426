"""Builds the installer, and under Wine installs it, uses it, runs the tests on it, upgrades it and uninstalls it.

xvfb-run -a -s "-screen 0 1400x900x24" python -m installer.try_under_wine PYTHON_ZIP [--quick] [--tests ...]
"""

import argparse
import getpass
import json
import math
import os
import shutil
import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from installer.build import SETUP, build
from installer.bundle import INSIDE, PACKAGES, PROJECT, python_version
from installer.windows import PREFIX, ROOT, WORK, pip, run, start, wait_for_wine, windows_path, wine_running

USER = PREFIX / "drive_c/users" / getpass.getuser()
INSTALLED = USER / "AppData/Local/Programs/depotplan"
PYTHON = INSTALLED / "app/python.exe"
SETTINGS = USER / "AppData/Local/depotplan"
SHORTCUT = USER / "AppData/Roaming/Microsoft/Windows/Start Menu/Programs/depotplan.lnk"
DOCUMENTS = USER / "Łódź plans"
PICTURE = ROOT / "dist/window-under-wine.png"
_FONTS = Path("/usr/share/fonts/truetype/dejavu")
_SECONDS_TO_OPEN = 60
_IRELAND_TOTAL = 940_375.80
_FILE_TYPE = r"HKCU\Software\Classes\depotplan.project"
_UNINSTALL = r"HKCU\Software\Microsoft\Windows\CurrentVersion\Uninstall\depotplan"
# In a worker process, so that a test which hangs or crashes is named, and the rest still run.
_PYTEST_OPTIONS = "-v --tb=short -n 1 --max-worker-restart 20 --timeout 200"


def check(condition: object, claim: str) -> None:
    if not condition:
        sys.exit(f"FAILED: {claim}")
    print(f"ok: {claim}", flush=True)


def registry(key: str) -> str:
    return run("reg", "query", key, "/s", check=False)


def command(words: str) -> str:
    """As typed at a prompt, so through the PATH."""
    return run("cmd", "/c", f"depotplan {words}", cwd=DOCUMENTS)


def answer(words: str) -> dict:
    return json.loads(command(f"{words} --json").splitlines()[-1])


def install() -> None:
    for folder in (INSTALLED, SETTINGS, DOCUMENTS):
        shutil.rmtree(folder, ignore_errors=True)
    DOCUMENTS.mkdir()
    run(SETUP, "/S")
    check(SHORTCUT.exists(), "the Start menu has an entry")
    check("pythonw.exe" in registry(_FILE_TYPE), ".depotplan files are registered")
    check("uninstall.exe" in registry(_UNINSTALL), "it is listed among the installed apps")
    check((INSTALLED / "licences/LGPL-3.0.txt").exists(), "the licences are there")


def allow_for_wine() -> None:
    """Wine 8 crashes when Qt asks it for the desktop's colours. This is the one change made to the installed files."""
    qt = INSTALLED / "app" / PACKAGES / "PySide6"
    shutil.rmtree(qt / "__pycache__")
    with (qt / "__init__.py").open("a") as source:
        source.write("\nfrom PySide6.QtGui import QGuiApplication\nQGuiApplication.setDesktopSettingsAware(False)\n")
    for font in _FONTS.glob("*.ttf"):
        shutil.copy(font, PREFIX / "drive_c/windows/Fonts")


def use_commands() -> None:
    command("sample ireland ireland.xlsx")
    command("sample hubs hubs.xlsx")
    began = time.perf_counter()
    total = answer("solve ireland.xlsx")["total_cost"]
    seconds = time.perf_counter() - began
    check(math.isclose(total, _IRELAND_TOTAL, abs_tol=0.01), f"the first solve gives {total}, in {seconds:.1f} s")
    for name, signature in (("plan.xlsx", b"PK"), ("plan.pdf", b"%PDF")):
        command(f"solve ireland.xlsx --out {name}")
        check((DOCUMENTS / name).read_bytes().startswith(signature), f"{name} is written")
    check(answer("relocate ireland.xlsx Cork")["status"] == "optimal", "a depot's best site is found")
    check(answer("locate hubs.xlsx")["status"] == "optimal", "a site search is proven")
    check(not (SETTINGS / "compiled").exists(), "none of that compiled anything")
    older = run(PYTHON, "-m", "depotplan", "solve", DOCUMENTS / "ireland.xlsx", "--json", NUMBA_CPU_NAME="generic")
    check(json.loads(older)["total_cost"] == total, "the code for older processors gives the same total")
    check(not (SETTINGS / "compiled").exists(), "nor did that compile anything")


def open_window() -> None:
    printed = run(PYTHON, INSIDE / "show_window.py", DOCUMENTS / "ireland.xlsx", PICTURE, f"{_IRELAND_TOTAL:,.2f}")
    check(printed.split()[-1:] == ["windows"], f"the window shows the total: see {PICTURE}")


@contextmanager
def file_type_for_all_users() -> Iterator[None]:
    """Windows also takes file types from the user's own registry, and Wine does not."""
    keys = (r"Software\Classes\.depotplan", r"Software\Classes\depotplan.project")
    for key in keys:
        run("reg", "copy", rf"HKCU\{key}", rf"HKLM\{key}", "/s", "/f")
    try:
        yield
    finally:
        for key in keys:
            run("reg", "delete", rf"HKLM\{key}", "/f")


def becomes_recent(path: Path) -> bool:
    for _ in range(_SECONDS_TO_OPEN):
        time.sleep(1)
        if path.name in (SETTINGS / "settings.json").read_text("utf-8"):
            return True
    return False


def open_project() -> None:
    """As a double click does, and so with no console."""
    project = Path(shutil.copy(ROOT / "tests/files/project/version-1.depotplan", DOCUMENTS / "old plan.depotplan"))
    with file_type_for_all_users(), start("start", project):
        check(becomes_recent(project), "a project opens by its file type")
    with start(SETUP, "/S") as setup:
        setup.communicate()
    check(setup.returncode == 2 and PYTHON.exists(), "the installer leaves a running program alone")
    run("taskkill", "/f", "/im", "pythonw.exe")


def run_tests(selection: list[str]) -> bool:
    """In a copy of the checkout without the package, so that it is the installed one that is tested."""
    suite = PREFIX / "drive_c/suite"
    shutil.rmtree(suite, ignore_errors=True)
    left_out = ("depotplan", "dist", "__pycache__", ".*")
    shutil.copytree(ROOT, suite, ignore=shutil.ignore_patterns(*left_out))
    tools = suite / ".tools"
    # pip leaves out colorama, since it asks what this system needs, and not what Windows does.
    wanted = [*PROJECT["project"]["optional-dependencies"]["test"], "pytest-timeout", "colorama"]
    # Its later builds need bcryptprimitives.dll, which Wine 8 lacks.
    wanted.append("python-calamine==0.2.0")
    pip("install", python_version(PYTHON.parent), "--no-compile", "--target", tools, *wanted)
    with next(PYTHON.parent.glob("*._pth")).open("a") as search_path:
        search_path.write(f"{windows_path(tools)}\n{windows_path(suite)}\n")
    # Off screen, Qt takes the first font that it finds. If that has no bold face, a PDF has its bold text twice.
    fonts = suite / ".fonts"
    fonts.mkdir()
    for name in ("DejaVuSans.ttf", "DejaVuSans-Bold.ttf"):
        shutil.copy(_FONTS / name, fonts)
    log = WORK / "tests.log"
    print(f"Running the tests: see {log}", flush=True)
    pytest = ["-m", "pytest", *_PYTEST_OPTIONS.split(), *selection]
    with start(PYTHON, *pytest, cwd=suite, QT_QPA_FONTDIR=windows_path(fonts)) as tests, log.open("w", 1) as file:
        file.writelines(tests.stdout)
    lines = log.read_text().splitlines()
    print(*(line for line in lines if line.startswith(("FAILED", "ERROR"))), *lines[-1:], sep="\n")
    return tests.returncode == 0


def upgrade() -> None:
    settings = (SETTINGS / "settings.json").read_bytes()
    outdated = INSTALLED / "app/Lib/site-packages/depotplan/outdated.py"
    outdated.touch()
    run(SETUP, "/S")
    check(not outdated.exists(), "an upgrade removes the old program")
    check((SETTINGS / "settings.json").read_bytes() == settings, "and keeps the settings")
    check(registry(r"HKCU\Environment").count(r"depotplan\bin") == 1, "the command is on the PATH once")
    check(answer("solve ireland.xlsx")["status"] == "optimal", "the upgraded program solves")


def uninstall() -> None:
    run(INSTALLED / "uninstall.exe", "/S")
    # The uninstaller hands over to a copy of itself.
    wait_for_wine()
    check(not INSTALLED.exists() and not SHORTCUT.exists(), "uninstalling removes the program and its entry")
    keys = (r"HKCU\Software\Classes", r"HKCU\Environment", _UNINSTALL)
    check(not any("depotplan" in registry(key) for key in keys), "and leaves nothing in the registry")


def main() -> None:
    parser = argparse.ArgumentParser(description="Builds the installer and tries it under Wine.")
    parser.add_argument("python_zip", type=Path, help="python.org's Windows embeddable package (64-bit)")
    parser.add_argument("--quick", action="store_true", help="pack loosely, and so leave the size unchecked")
    parser.add_argument("--built", action="store_true", help="try the installer that was built last")
    parser.add_argument("--tests", nargs="*", default=["tests"], help="which to run: all by default, none if empty")
    arguments = parser.parse_args()
    if not os.environ.get("DISPLAY"):
        sys.exit("The window needs a display. Run this under xvfb-run.")
    if not arguments.built:
        build(arguments.python_zip, quick=arguments.quick)
    with wine_running():
        install()
        allow_for_wine()
        use_commands()
        open_window()
        open_project()
        passed = run_tests(arguments.tests) if arguments.tests else True
        upgrade()
    uninstall()
    if arguments.tests:
        check(passed, "the tests pass")


if __name__ == "__main__":
    main()
