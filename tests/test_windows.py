"""What Windows does differently. It is imitated, so that these run anywhere, except where a test says otherwise."""

import errno
import io
import os
import shutil
import site
import sys
from pathlib import Path

import pytest
from PySide6.QtCore import QPointF, QRectF

import depotplan
import run
from depotplan.cli import main
from depotplan.files.writing.atomic import replacing
from depotplan.gui.method.tree_picture import _between
from depotplan.model.bundled import bundled
from installer.inside.user_path import changed

SIX_TOWNS = bundled("sample_data", "six-towns.xlsx")


@pytest.mark.parametrize("code", [errno.ENOENT, errno.EINVAL])
def test_a_name_too_long_to_rename_to_is_called_too_long(tmp_path, monkeypatch, code):
    def refuse(temporary, _):
        raise OSError(code, "The system cannot find the path specified", str(temporary), None, "C:/" + "x" * 260)

    monkeypatch.setattr(Path, "replace", refuse)
    with pytest.raises(depotplan.OutputError, match="too long"), replacing(tmp_path / "plan.csv") as temporary:
        temporary.write_text("new")


def test_on_a_drive_without_file_numbers_only_the_input_is_protected(tmp_path, monkeypatch):
    source = tmp_path / "network.xlsx"
    target = tmp_path / "plan.xlsx"
    source.write_text("input")
    target.write_text("old")
    real_stat = Path.stat

    def stat_without_number(path, **options):
        mode, _, *rest = real_stat(path, **options)
        return os.stat_result((mode, 0, *rest))

    monkeypatch.setattr(Path, "stat", stat_without_number)
    with replacing(target, [source]) as temporary:
        temporary.write_text("new")
    assert target.read_text() == "new"
    with pytest.raises(depotplan.OutputError, match="that is the input"), replacing(source, [source]):
        pass


def test_a_closed_pipe_ends_the_output_quietly(tmp_path, monkeypatch):
    class ClosedPipe(io.TextIOWrapper):
        def write(self, _):
            raise OSError(errno.EINVAL, "Invalid argument")

    with ClosedPipe((tmp_path / "pipe").open("wb")) as pipe:
        monkeypatch.setattr(sys, "stdout", pipe)
        assert main(["solve", str(SIX_TOWNS), "--json"]) == 0


def test_letters_outside_the_code_page_survive_a_pipe(tmp_path, monkeypatch):
    pipe = io.TextIOWrapper(io.BytesIO(), "cp1252", write_through=True)
    monkeypatch.setattr(sys, "stderr", pipe)
    main(["solve", str(tmp_path / "Łódź.xlsx")])
    assert "Łódź.xlsx was not found" in pipe.buffer.getvalue().decode("utf-8")


@pytest.mark.skipif(sys.platform != "win32", reason="Only Windows has sharing modes.")
def test_a_workbook_is_read_while_another_program_holds_it_with_the_right_to_delete(tmp_path):
    path = Path(shutil.copy(SIX_TOWNS, tmp_path / "Łódź.xlsx"))
    held = os.open(path, os.O_RDWR | os.O_TEMPORARY)
    try:
        with pytest.raises(PermissionError):
            path.read_bytes()
        assert depotplan.load(path).place_count == depotplan.load(SIX_TOWNS).place_count
    finally:
        os.close(held)


def test_a_checkout_under_a_polish_name_is_found_in_any_code_page(tmp_path, monkeypatch):
    checkout = tmp_path / "Łukasz"
    packages = tmp_path / "Lib" / "site-packages"
    packages.mkdir(parents=True)
    note = packages / "_editable_impl_depotplan.pth"
    note.write_text(str(checkout), "utf-8")
    monkeypatch.setattr(run, "ROOT", checkout)
    monkeypatch.setattr(run, "ENVIRONMENT", tmp_path)
    monkeypatch.setattr(sys, "path", sys.path.copy())
    run.spell_path_in_ascii()
    site.addsitedir(str(packages))
    assert note.read_bytes().isascii()
    assert str(checkout) in sys.path


def test_run_py_asks_for_wheels_since_an_intel_mac_has_none_of_the_newest(tmp_path, monkeypatch):
    commands = []
    monkeypatch.setattr(run, "ENVIRONMENT", tmp_path)
    for name in ("run", "call"):
        monkeypatch.setattr(run.subprocess, name, lambda command, **_: commands.append(command))
    run.install("")
    assert "--prefer-binary" in next(command for command in commands if "pip" in command)


def test_an_arc_that_its_boxes_cover_still_has_a_place_for_its_label():
    # With no fonts installed, boxes take sizes at which this happens.
    box = QRectF(0, 0, 100, 100)
    assert _between([QPointF(10, 10), QPointF(20, 20)], box, box)


def test_the_installer_changes_only_its_own_entry_of_a_long_path():
    others = ";".join(rf"%USERPROFILE%\tool{number}" for number in range(200)) + ";"
    added = changed(others, r"C:\depotplan\bin", add=True)
    assert added == others + r";C:\depotplan\bin"
    assert changed(added, r"C:\depotplan\bin", add=True) == added
    assert changed(added, r"c:\Depotplan\bin", add=False) == others
