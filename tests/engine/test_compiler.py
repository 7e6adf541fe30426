import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

import depotplan
from depotplan.engine.machine_code import FAMILIES, Processor

SEARCH = """
import sys
sys.path.insert(0, sys.argv[1])
import numpy as np
from depotplan.engine import paths
length = paths.PathFinder(2, np.array([0]), np.array([1]), np.array([7.0])).search(0).length[1]
print(length, "compiled" if paths._search.stats.cache_misses else "loaded")
"""


@pytest.fixture
def install(tmp_path):
    """A copy of the package with no compiled code."""
    ignored = shutil.ignore_patterns("compiled", "gui", "resources")
    shutil.copytree(Path(depotplan.__file__).parent, tmp_path / "install" / "depotplan", ignore=ignored)
    return tmp_path / "install"


def search(install, cache, **variables):
    environment = {**os.environ, "NUMBA_CACHE_DIR": str(cache), **variables}
    run = subprocess.run([sys.executable, "-c", SEARCH, install], env=environment, capture_output=True, text=True)
    return run.stdout.strip() or run.stderr


def test_an_install_with_nowhere_to_keep_compiled_code_still_works(install, tmp_path):
    # Nobody, not even root, can make a folder inside a file.
    (tmp_path / "file").touch()
    assert search(install, tmp_path / "file" / "cache") == "7.0 compiled"


def test_damaged_compiled_code_is_made_again(install, tmp_path):
    search(install, tmp_path / "cache")
    for file in (tmp_path / "cache").rglob("*.bin"):
        data = bytearray(file.read_bytes())
        data[len(data) // 4] ^= 1
        file.write_bytes(data)
    assert search(install, tmp_path / "cache") == "7.0 compiled"
    assert search(install, tmp_path / "cache") == "7.0 loaded"


def test_shipped_code_for_an_older_processor_serves_a_moved_install_until_the_source_changes(install, tmp_path):
    search(install, install / "depotplan" / "engine", NUMBA_CPU_NAME="generic")
    moved = install.rename(tmp_path / "moved")
    assert search(moved, tmp_path / "cache") == "7.0 loaded"
    with (moved / "depotplan" / "engine" / "tree.py").open("a") as source:
        source.write("# changed\n")
    assert search(moved, tmp_path / "cache") == "7.0 compiled"


def test_a_processor_is_never_given_code_with_an_instruction_that_it_lacks():
    def names(features):
        return [each.name for each in Processor("x86_64", "own", features).can_run()]

    recent = FAMILIES["x86-64-v3"] + ",-avx512f,+aes"
    assert names(recent) == ["own", "x86-64-v3", "generic"]
    assert names(recent.replace("+avx2", "-avx2")) == ["own", "generic"]
