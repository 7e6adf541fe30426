"""Dresses the application in the light or the dark theme."""

from PySide6.QtCore import Qt
from PySide6.QtGui import QColor, QPalette
from PySide6.QtWidgets import QApplication

from depotplan.drawing.theme import DARK, LIGHT, Theme

THEMES = ("As the system", "Light", "Dark")

_SHEET = """
QLabel[role="title"] {{ font-size: {title}pt; font-weight: 600; }}
QLabel[role="figure"] {{ font-size: {figure}pt; font-weight: 600; }}
QLabel[role="heading"] {{ font-weight: 600; }}
QLabel[role="muted"] {{ color: {muted}; }}
QLabel[role="good"] {{ color: {good}; }}
QLabel[role="warning"] {{ color: {warning}; }}
QLabel[role="bad"] {{ color: {bad}; }}
QToolBar {{ background: {window}; border: none; border-bottom: 1px solid {line}; padding: 4px 6px; spacing: 2px; }}
QToolBar::separator {{ background: {line}; width: 1px; margin: 5px 6px; }}
QToolBar QToolButton {{ padding: 4px 6px; border: 1px solid transparent; border-radius: 4px; }}
QToolBar QToolButton:hover, QToolBar QToolButton:checked {{ background: {selection}; }}
QToolBar QToolButton:focus {{ border-color: {accent}; }}
QToolBar QToolButton::menu-indicator {{ image: none; }}
QDialogButtonBox {{ dialogbuttonbox-buttons-have-icons: 0; }}
QMenu {{ background: {base}; border: 1px solid {line}; padding: 4px; }}
QMenu::item {{ padding: 4px 22px 4px 10px; }}
QMenu::item:selected {{ background: {selection}; }}
QMenu::item:disabled {{ color: {faint}; }}
QMenu::separator {{ background: {line}; height: 1px; margin: 4px 6px; }}
QMenuBar {{ background: {window}; }}
QStatusBar {{ border-top: 1px solid {line}; }}
QStatusBar::item {{ border: none; }}
QSplitter::handle {{ background: {line}; }}
QTabWidget::pane {{ border: none; border-top: 1px solid {line}; top: -1px; }}
QTabBar {{ qproperty-drawBase: 0; }}
QTabBar::tab {{ padding: 7px 11px; color: {muted}; border: none; border-bottom: 2px solid transparent; }}
QTabBar::tab:hover {{ color: {text}; }}
QTabBar::tab:selected {{ color: {accent}; border-bottom-color: {accent}; }}
QHeaderView {{ background: {window}; }}
QHeaderView::section, QTableCornerButton::section {{
    background: {window}; color: {muted}; padding: 4px 6px;
    border: none; border-bottom: 1px solid {line}; border-right: 1px solid {line};
}}
Grid::item {{ padding: 0 3px; }}
Grid::item:selected {{ background: {selection}; color: {text}; }}
QRadioButton::indicator:unchecked, QCheckBox::indicator:unchecked {{
    width: 12px; height: 12px; background: {base}; border: 1px solid {muted};
}}
QRadioButton::indicator:unchecked {{ border-radius: 7px; }}
QProgressBar {{ background: {line}; border: none; border-radius: 3px; text-align: center; }}
QProgressBar::chunk {{ background: {accent}; border-radius: 3px; }}
QListView[role="messages"] {{ padding-left: 6px; }}
QTreeView[role="scenarios"]::item {{ padding: 3px 4px 3px 0; }}
QTreeView[role="scenarios"]::item:selected {{ background: {selection}; color: {text}; }}
QListView[role="links"] {{ background: {window}; color: {accent}; }}
QListView[role="links"]::item {{ padding: 3px 0; }}
QListView[role="links"]::item:hover, QListView[role="links"]::item:selected {{ background: {selection}; }}
QPushButton[role="primary"] {{
    background: {accent}; color: {base}; font-weight: 600; padding: 7px 18px;
    border: 2px solid {accent}; border-radius: 4px;
}}
QPushButton[role="primary"]:focus, QPushButton[role="primary"]:hover {{ border-color: {text}; }}
QPushButton[role="primary"]:disabled {{ background: {line}; border-color: {line}; color: {muted}; }}
QPushButton[role="card"] {{ background: {base}; border: 1px solid {line}; border-radius: 6px; }}
QPushButton[role="card"]:hover, QPushButton[role="card"]:focus {{ border-color: {accent}; }}
QFrame[role="sheet"] {{ background: {base}; border: none; border-bottom: 1px solid {line}; }}
QFrame[role="notice"] {{ background: {selection}; border: none; border-bottom: 1px solid {line}; }}
QFrame[role="alert"] {{ background: {alert}; border: none; border-bottom: 1px solid {line}; }}
"""


def follow_theme(name: str) -> None:
    """`name` is one of THEMES."""
    application = QApplication.instance()
    assert isinstance(application, QApplication)
    system_is_dark = application.styleHints().colorScheme() is Qt.ColorScheme.Dark
    apply_theme(application, {"Light": LIGHT, "Dark": DARK}.get(name, DARK if system_is_dark else LIGHT))


def apply_theme(application: QApplication, theme: Theme) -> None:
    """Fusion is the one style that takes its colours from the palette on every platform."""
    application.setStyle("Fusion")
    application.setPalette(_palette(theme))
    points = application.font().pointSizeF()
    alert = "#4a3a1a" if theme.dark else "#fdf1d3"
    extras = {"alert": alert, "faint": _faint(theme), "title": 2.4 * points, "figure": 1.55 * points}
    application.setStyleSheet(_SHEET.format(**vars(theme), **extras))


def _faint(theme: Theme) -> str:
    return "#6d747e" if theme.dark else "#9aa1ab"


def _palette(theme: Theme) -> QPalette:
    roles = QPalette.ColorRole
    palette = QPalette(QColor("#33373e" if theme.dark else theme.stripe), QColor(theme.window))
    texts = (roles.WindowText, roles.Text, roles.ButtonText, roles.ToolTipText, roles.HighlightedText)
    colours = {
        roles.Base: theme.base,
        roles.AlternateBase: theme.stripe,
        roles.ToolTipBase: theme.base,
        roles.PlaceholderText: theme.muted,
        roles.Highlight: theme.selection,
        roles.Accent: theme.accent,
        roles.Link: theme.accent,
        roles.Mid: theme.line,
        **dict.fromkeys(texts, theme.text),
    }
    for role, colour in colours.items():
        palette.setColor(role, QColor(colour))
    for role in texts:
        palette.setColor(QPalette.ColorGroup.Disabled, role, QColor(_faint(theme)))
    return palette
