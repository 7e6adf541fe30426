"""Compiles the engine while pip builds the wheel, since pip runs nothing of ours after installing.

The code fits the building machine's processor and versions. Anywhere else it is passed over, and compiled on first use.
"""

import os
import subprocess
import sys
import tempfile
from pathlib import Path

from hatchling.builders.hooks.plugin.interface import BuildHookInterface

_FOR_COMPILING = ("llvmlite", "numba", "numpy")


class CompileEngine(BuildHookInterface):
    def dependencies(self) -> list[str]:
        return [each for each in self.metadata.core.dependencies if each.startswith(_FOR_COMPILING)]

    def initialize(self, version: str, build_data: dict) -> None:
        self._scratch = tempfile.TemporaryDirectory()
        if version == "editable":
            return
        command = [sys.executable, "-B", "-m", "depotplan.api.precompile"]
        subprocess.run(command, cwd=self.root, env={**os.environ, "NUMBA_CACHE_DIR": self._scratch.name}, check=False)
        compiled = Path(self._scratch.name) / "compiled"
        if compiled.is_dir():
            build_data["force_include"][str(compiled)] = "depotplan/engine/compiled"
        else:
            self.app.display_warning("The engine could not be compiled now. It will be at the first solve.")

    def finalize(self, version: str, build_data: dict, artifact_path: str) -> None:
        self._scratch.cleanup()
