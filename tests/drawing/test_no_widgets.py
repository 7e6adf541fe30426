import subprocess
import sys

# import-linter sees PySide6 only as a whole, so it cannot hold this rule.
SCRIPT = """
import importlib, pkgutil, sys
import depotplan.drawing

for module in pkgutil.walk_packages(depotplan.drawing.__path__, "depotplan.drawing."):
    importlib.import_module(module.name)
print("PySide6.QtGui" in sys.modules, "PySide6.QtWidgets" in sys.modules)
"""


def test_drawing_loads_no_widgets():
    finished = subprocess.run([sys.executable, "-c", SCRIPT], capture_output=True, text=True, check=True)
    assert finished.stdout.split() == ["True", "False"]
