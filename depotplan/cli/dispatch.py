"""Picks the command, and turns its answer or its error into output and an exit status."""

import argparse
import errno
import io
import json
import os
import sys
from collections.abc import Sequence
from pathlib import Path
from typing import NoReturn

from depotplan.cli import distances_command, method_commands, planning_commands, sample_command, siting_commands
from depotplan.cli.answer import UNUSABLE, Answer
from depotplan.model.messages import OUT_OF_MEMORY, DepotplanError, InputError
from depotplan.results.json_form import messages_json
from depotplan.version import __version__

_INTERRUPTED = 130


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        """Raises, so that a wrong flag is also reported as JSON where that is asked for."""
        raise InputError(f"{message[0].upper()}{message[1:]}. See: {self.prog} --help")


def main(argv: Sequence[str] | None = None) -> int:
    words = list(sys.argv[1:] if argv is None else argv)
    parser = _Parser(
        prog="depotplan",
        usage="depotplan [FILE]   (opens the window)\n       depotplan COMMAND ...",
        description="Finds the cheapest shipment plan for a workbook of depots, towns and distances.",
        epilog="Exit status: 0 done, 2 unusable input or output, 3 no complete plan.",
    )
    parser.add_argument("--version", action="version", version=f"depotplan {__version__}")
    commands = parser.add_subparsers(title="commands", metavar="COMMAND", prog="depotplan", required=True)
    for module in (planning_commands, siting_commands, distances_command, sample_command, method_commands):
        module.add_commands(commands)
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            # On Windows a pipe or a file would get a code page that lacks many letters.
            stream.reconfigure(encoding=stream.encoding if stream.isatty() else "utf-8", errors="replace")
    try:
        if not words or (len(words) == 1 and words[0] not in commands.choices and _looks_like_a_file(words[0])):
            return _open_window(Path(words[0]) if words else None)
        arguments = parser.parse_args(words)
        answer: Answer = arguments.run(arguments)
    except DepotplanError as error:
        answer = _refusal(error)
    except MemoryError:
        answer = _refusal(InputError(OUT_OF_MEMORY))
    except KeyboardInterrupt:
        return _INTERRUPTED
    _print(answer, as_json="--json" in words)
    return answer.exit_status


def _refusal(error: DepotplanError) -> Answer:
    refusal = {"status": "invalid", "messages": messages_json(error.messages)}
    return Answer(str, refusal.copy, error.messages, UNUSABLE)


def _looks_like_a_file(word: str) -> bool:
    return not word.startswith("-") and bool(Path(word).suffix or Path(word).exists())


def _open_window(path: Path | None) -> int:
    if sys.platform == "linux" and not any(map(os.environ.get, ("DISPLAY", "WAYLAND_DISPLAY", "QT_QPA_PLATFORM"))):
        raise InputError("There is no display to open the window on. Without one, use: depotplan solve FILE")
    try:
        from depotplan.gui.application import run
    except ImportError as error:
        raise InputError(f"The window cannot start: {error}. The README lists the libraries that Qt needs.") from error
    return run(path)


def _print(answer: Answer, *, as_json: bool) -> None:
    try:
        if as_json:
            print(json.dumps(answer.json(), allow_nan=False), flush=True)
            return
        for message in answer.messages:
            print(f"{message.level.capitalize()}: {message.text}", file=sys.stderr)
        if text := answer.text():
            print(text, flush=True)
    except OSError as error:
        # Windows reports a closed pipe as an invalid argument.
        if not isinstance(error, BrokenPipeError) and error.errno != errno.EINVAL:
            raise
        # The reader, such as `head`, has seen enough. This keeps Python from complaining again as it exits.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
