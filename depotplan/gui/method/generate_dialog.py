"""Saves a generated network."""

from pathlib import Path

from PySide6.QtWidgets import QDialog, QDialogButtonBox, QVBoxLayout, QWidget

from depotplan.gui.jobs import Jobs
from depotplan.gui.method.recipe_form import RecipeForm
from depotplan.gui.plain import fit_to_screen, label
from depotplan.gui.saving import ask_path, documents_folder, write_file
from depotplan.model.progress import Progress

_NOTE = (
    "A random network that is always feasible, as a workbook or a DIMACS file. "
    'The kind "map" has depots (sources) and towns (sinks) with coordinates, for trying Find sites.'
)


class GenerateDialog(QDialog):
    def __init__(self, jobs: Jobs, parent: QWidget | None = None) -> None:
        super().__init__(parent)
        self.setWindowTitle("Generate a test network")
        self._jobs = jobs
        self.form = RecipeForm()
        self.note = label(_NOTE, wrap=True)
        buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Close)
        self.save_button = buttons.addButton("&Save as…", QDialogButtonBox.ButtonRole.AcceptRole)
        layout = QVBoxLayout(self)
        for widget in (self.note, self.form, buttons):
            layout.addWidget(widget)
        buttons.accepted.connect(self._ask_where)
        buttons.rejected.connect(self.reject)
        self.form.changed.connect(self._enable)
        fit_to_screen(self, 340, 600)

    def _enable(self) -> None:
        self.save_button.setEnabled(self.form.recipe is not None)

    def _ask_where(self) -> None:
        if recipe := self.form.recipe:
            name = f"{self.form.kind.currentText()} {recipe.nodes} nodes seed {recipe.seed}"
            ask_path(self, "Save the test network", documents_folder() / name, (".xlsx", ".min"), self._save)

    def _save(self, path: Path) -> None:
        if not (recipe := self.form.recipe):
            return

        def write(path: Path, progress: Progress) -> None:
            from depotplan.api.method_files import write_generated

            write_generated(recipe, path, progress)

        # The window takes over, so that its status bar tells of the file, and any error outlives this dialog.
        write_file(self.parentWidget() or self, self._jobs, path, write)
        self.accept()
