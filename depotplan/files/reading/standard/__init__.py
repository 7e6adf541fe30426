"""The direct path for the standard workbook, which `model/columns.py` declares.

`sheets` takes each sheet as declared: headings in the first row, a record in every row below. `reading` hands those
to `building`, with no labelling, finding or choosing. If any sheet with figures is not quite so, the whole workbook is
read as any other layout, where the tidy sheets are still known by their names.

A new column needs only its declaration. A new list sheet joins `LISTS` in `sheets`, and `reading` says what its
columns become.
"""
