import os
import subprocess
import sys

SEARCH = """
import numpy as np
from depotplan.engine.paths import PathFinder
print(PathFinder(2, np.array([0]), np.array([1]), np.array([7.0])).search(0).length[1])
"""


def search_with_cache_in(folder):
    environment = {**os.environ, "NUMBA_CACHE_DIR": str(folder), "PYTHONPATH": os.pathsep.join(sys.path)}
    run = subprocess.run([sys.executable, "-c", SEARCH], env=environment, capture_output=True, text=True)
    return run.stdout.strip() or run.stderr


def test_an_install_with_nowhere_to_keep_compiled_code_still_works(tmp_path):
    # Nobody, not even root, can make a folder inside a file.
    (tmp_path / "file").touch()
    assert search_with_cache_in(tmp_path / "file" / "cache") == "7.0"


def test_damaged_compiled_code_is_made_again(tmp_path):
    search_with_cache_in(tmp_path)
    kept = list(tmp_path.rglob("*.nbi"))
    for file in kept:
        file.write_bytes(b"\x80damaged")
    assert search_with_cache_in(tmp_path) == "7.0"
    assert kept and all(file.stat().st_size > 100 for file in kept)
