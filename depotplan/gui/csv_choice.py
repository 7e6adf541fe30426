"""Which separator and decimal mark the window's CSV files have. The choice is remembered."""

import sys
from contextlib import suppress
from functools import partial

from PySide6.QtCore import QLocale
from PySide6.QtGui import QActionGroup
from PySide6.QtWidgets import QMenu

from depotplan.files.writing.delimited import CsvStyle
from depotplan.gui.state.preferences import Preferences

_KEY = "csv"
_AS_EXCEL = "As Excel on this computer"
_STYLES = {
    "Commas, with a decimal point": CsvStyle(",", "."),
    "Semicolons, with a decimal comma": CsvStyle(";", ","),
    "Semicolons, with a decimal point": CsvStyle(";", "."),
}


def chosen_csv_style(preferences: Preferences) -> CsvStyle:
    return _STYLES.get(preferences.get(_KEY, _AS_EXCEL)) or _system_style()


def add_csv_menu(menu: QMenu, preferences: Preferences) -> None:
    choices = menu.addMenu("CSV &format")
    group = QActionGroup(choices)
    remembered = preferences.get(_KEY, _AS_EXCEL)
    for name, style in {_AS_EXCEL: _system_style(), **_STYLES}.items():
        action = choices.addAction(f"{name}\tCork{style.separator}12{style.decimal_mark}5")
        group.addAction(action)
        action.setCheckable(True)
        action.setChecked(name in (_AS_EXCEL, remembered))
        action.triggered.connect(partial(_remember, preferences, name))


def _remember(preferences: Preferences, name: str, *_: object) -> None:
    preferences.set(**{_KEY: name})


def _system_style() -> CsvStyle:
    """Excel takes both marks from the system's regional settings."""
    if QLocale.system().decimalPoint() == ",":
        return CsvStyle(";", ",")
    return CsvStyle(";" if _list_separator() == ";" else ",", ".")


def _list_separator() -> str:
    """Only Windows has this setting. In Switzerland it is a semicolon, though the decimal mark is a point."""
    if sys.platform == "win32":
        import winreg

        with suppress(OSError), winreg.OpenKey(winreg.HKEY_CURRENT_USER, r"Control Panel\International") as key:
            return str(winreg.QueryValueEx(key, "sList")[0])
    return ","
