"""What is remembered between runs: recent files, how each was read, and the window's layout."""

import json
from collections.abc import Mapping
from contextlib import suppress
from pathlib import Path
from typing import Any, TypeVar

from depotplan.files.writing.atomic import replacing
from depotplan.model.messages import OutputError

Value = TypeVar("Value", str, bool, list[Any], dict[str, Any])
_MOST_RECENT = 8
_MOST_CHOICES = 200


class Preferences:
    """A file that is damaged counts as empty, and one that cannot be written is kept in memory."""

    def __init__(self, folder: Path) -> None:
        self.path = folder / "settings.json"
        self._unwritten: dict[str, Any] = {}

    def get(self, key: str, default: Value) -> Value:
        value = self._read().get(key)
        return value if isinstance(value, type(default)) else default

    def set(self, **values: object) -> None:
        self._unwritten.update(values)
        # Reading first keeps what another window has written meanwhile.
        text = json.dumps(self._read(), indent=1)
        with suppress(OSError, OutputError):
            self.path.parent.mkdir(parents=True, exist_ok=True)
            with replacing(self.path) as temporary:
                temporary.write_text(text, "utf-8")
            self._unwritten = {}

    @property
    def recent(self) -> list[Path]:
        return [Path(each) for each in self.get("recent", []) if isinstance(each, str) and each and "\0" not in each]

    def add_recent(self, path: Path) -> None:
        self.set(recent=[str(each) for each in dict.fromkeys([path, *self.recent])][:_MOST_RECENT])

    def choices_for(self, path: Path) -> dict[str, Any]:
        choices = self.get("choices", {}).get(str(path))
        return choices if isinstance(choices, dict) else {}

    def remember_choices(self, path: Path, choices: Mapping[str, Any]) -> None:
        others = [(name, each) for name, each in self.get("choices", {}).items() if name != str(path)]
        self.set(choices=dict(others[-_MOST_CHOICES:] + ([(str(path), dict(choices))] if choices else [])))

    def _read(self) -> dict[str, Any]:
        try:
            stored = json.loads(self.path.read_text("utf-8"))
        except (OSError, ValueError, RecursionError):
            stored = None
        return {**(stored if isinstance(stored, dict) else {}), **self._unwritten}
