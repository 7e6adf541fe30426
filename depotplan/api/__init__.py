"""What `import depotplan` offers, and whatever joins `files` to `planning`. The commands and the window call it.

`functions` and `siting` have the public functions, which check their `arguments`. `exporting` writes a result in the
format that the file's name asks for, and `method_files` writes generated networks and DIMACS.
"""

from depotplan.api.exporting import check_export_name
from depotplan.api.functions import Result, as_dict, compare, export, load, solve
from depotplan.api.siting import locate, propose_new_depot, rank_sites, relocate

__all__ = [
    "Result",
    "as_dict",
    "check_export_name",
    "compare",
    "export",
    "load",
    "locate",
    "propose_new_depot",
    "rank_sites",
    "relocate",
    "solve",
]
