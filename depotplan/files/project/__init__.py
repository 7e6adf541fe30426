"""Saved projects: the data as read, its import choices and its scenarios. docs/file-formats.md has the format."""

from depotplan.files.project.opening import open_project
from depotplan.files.project.saving import save_project

__all__ = ["open_project", "save_project"]
