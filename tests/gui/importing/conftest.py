import pytest

from depotplan.gui.importing.dialog import ImportDialog
from depotplan.model.network import Source
from tests.files.reading.sheets import save_xlsx


@pytest.fixture
def show(qtbot):
    def shown(dialog):
        qtbot.addWidget(dialog)
        dialog.show()
        qtbot.waitUntil(lambda: not dialog.is_reading)
        return dialog

    return shown


@pytest.fixture
def open_text(show, tmp_path):
    return lambda text: show(ImportDialog(Source(save_xlsx(text, tmp_path / "book.xlsx"))))
