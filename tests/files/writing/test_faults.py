"""Every kind of file that we write, under every fault: the old file survives and nothing is left lying about."""

import errno
import os
import subprocess
import sys
import time
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

from depotplan.files.project import save_project
from depotplan.files.writing.atomic import inputs_of, replacing
from depotplan.files.writing.dimacs import write_dimacs
from depotplan.files.writing.export import export_comparison, export_plan
from depotplan.files.writing.standard import write_standard_workbook
from depotplan.model.messages import OutputError
from depotplan.model.network import Source
from depotplan.model.progress import Cancelled, Progress
from depotplan.planning.solve import solve
from depotplan.results.comparison import Comparison
from tests.files.writing.networks import small_network

OLD = b"yesterday's work"


def _dimacs(network, path, progress):
    ends, ones = np.arange(40), np.ones(40, np.int64)
    write_dimacs(path, ends, ends[::-1], ones, 0 * ones, 0 * ones, ones, protect=inputs_of(network), progress=progress)


WRITERS = {
    "plan.xlsx": lambda network, path, progress: export_plan(solve(network), path, progress),
    "plan.csv": lambda network, path, progress: export_plan(solve(network), path, progress),
    "compared.xlsx": lambda network, path, progress: export_comparison(Comparison((solve(network),)), path, progress),
    "standard.xlsx": write_standard_workbook,
    "work.depotplan": save_project,
    "network.min": _dimacs,
}


@pytest.fixture(params=WRITERS)
def target(request, tmp_path):
    (path := tmp_path / request.param).write_bytes(OLD)
    return path


def write(path, progress=None, source=None):
    WRITERS[path.name](replace(small_network(), source=Source(source)), path, progress)


def assert_untouched(path):
    assert path.read_bytes() == OLD
    assert list(path.parent.iterdir()) == [path]


def failing(code):
    def fail(*_, **__):
        raise OSError(code, os.strerror(code))

    return fail


def test_a_write_replaces_the_file_and_keeps_its_permissions(target):
    target.chmod(0o640)
    mode = target.stat().st_mode
    write(target)
    assert target.read_bytes() != OLD
    assert target.stat().st_mode == mode
    assert list(target.parent.iterdir()) == [target]


def test_a_full_disk(target, monkeypatch):
    monkeypatch.setattr(os, "fsync", failing(errno.ENOSPC))
    with pytest.raises(OutputError, match="disk is full"):
        write(target)
    assert_untouched(target)


def test_a_disk_that_fills_part_way(target, monkeypatch):
    class FillingUp(Progress):
        def check(self):
            raise OSError(errno.ENOSPC, "No space left on device")

    monkeypatch.setattr("depotplan.files.project.saving.check_sound", lambda *_: None)
    with pytest.raises(OutputError, match="disk is full"):
        write(target, FillingUp())
    assert_untouched(target)


def test_a_target_that_is_open_in_excel(target, monkeypatch):
    monkeypatch.setattr(Path, "replace", failing(errno.EACCES))
    monkeypatch.setattr(time, "sleep", lambda _: None)
    with pytest.raises(OutputError, match="open in another program"):
        write(target)
    assert_untouched(target)


def test_a_read_only_target(target):
    target.chmod(0o444)
    with pytest.raises(OutputError, match="read-only"):
        write(target)
    assert_untouched(target)


@pytest.mark.parametrize(("code", "reason"), [(errno.EACCES, "may not write"), (errno.EROFS, "disk is read-only")])
def test_a_read_only_folder(target, monkeypatch, code, reason):
    monkeypatch.setattr(Path, "touch", failing(code))
    with pytest.raises(OutputError, match=reason):
        write(target)
    assert_untouched(target)


def test_a_missing_folder(target):
    with pytest.raises(OutputError, match="folder does not exist"):
        write(target.parent / "nowhere" / target.name)


def test_the_input_is_never_overwritten(target):
    with pytest.raises(OutputError, match="that is the input"):
        write(target, source=target.parent / ".." / target.parent.name / target.name)
    assert_untouched(target)


def test_cancel(target):
    progress = Progress(lambda *_: progress.cancel())
    if target.suffix == ".min":
        progress.cancel()
    with pytest.raises(Cancelled):
        write(target, progress)
    assert_untouched(target)


HANGS_WHILE_WRITING = """
import sys, time
from pathlib import Path
from depotplan.model.progress import Progress
from tests.files.writing.test_faults import write

def hang(text, fraction):
    if "Towns" in text or (fraction or 0) > 0.5:
        print("writing", flush=True)
        time.sleep(60)

write(Path(sys.argv[1]), Progress(hang))
"""


@pytest.mark.parametrize("target", ["plan.xlsx", "work.depotplan"], indirect=True)
def test_the_process_is_killed_part_way(target, pytestconfig):
    command = [sys.executable, "-c", HANGS_WHILE_WRITING, str(target)]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True, cwd=pytestconfig.rootpath) as process:
        assert process.stdout.readline() == "writing\n"
        process.kill()
    assert target.read_bytes() == OLD
    (leftover,) = set(target.parent.iterdir()) - {target}
    write(target)
    assert leftover.exists(), "it might be another program's save, still going on"
    os.utime(leftover, (0, 0))
    write(target)
    assert list(target.parent.iterdir()) == [target]


@pytest.mark.parametrize("link", [Path.symlink_to, Path.hardlink_to])
def test_a_link_to_the_input_is_the_input(tmp_path, link):
    (source := tmp_path / "data.xlsx").write_bytes(OLD)
    with suppress(OSError):
        link(tmp_path / "plan.xlsx", source)
    # Wine makes no symbolic link, and reports no error.
    if not (tmp_path / "plan.xlsx").exists():
        pytest.skip("links are not allowed here")
    with pytest.raises(OutputError, match="that is the input"):
        write(tmp_path / "plan.xlsx", source=source)


def test_a_folder_of_csv_files_takes_no_further_csv_file(tmp_path):
    with pytest.raises(OutputError, match="CSV files in that folder are the input"):
        write(tmp_path / "plan.csv", source=tmp_path)
    write(tmp_path / "plan.xlsx", source=tmp_path)
    assert [path.name for path in tmp_path.iterdir()] == ["plan.xlsx"]


@pytest.mark.parametrize(("name", "reason"), [("", "a folder"), ("a\0b", "not a valid name"), ("n" * 300, "name")])
def test_names_that_cannot_be_files(tmp_path, name, reason):
    with pytest.raises(OutputError, match=f"Cannot write .*: .*{reason}"), replacing(tmp_path / name) as temporary:
        temporary.write_text("new")
    assert not list(tmp_path.iterdir())


def test_a_writer_that_fails_in_silence_does_not_empty_the_file(tmp_path):
    (path := tmp_path / "map.png").write_bytes(OLD)
    with pytest.raises(OutputError, match="nothing could be written"), replacing(path):
        pass
    assert_untouched(path)


def test_a_path_too_long_for_windows_is_not_blamed_on_a_missing_folder(tmp_path, monkeypatch):
    def refuse(_, target):
        raise FileNotFoundError(errno.ENOENT, "The system cannot find the path specified", "C:/" + "x" * 260)

    monkeypatch.setattr(Path, "replace", refuse)
    with pytest.raises(OutputError, match="too long together"), replacing(tmp_path / "plan.csv") as temporary:
        temporary.write_bytes(OLD)
