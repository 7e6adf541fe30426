"""Builds the Windows installer, and tries it under Wine. See docs/windows.md.

`build` is the command. It has `bundle` lay out Python and the packages, `pruning` take out what is never used,
`credits` gather the licences, and makensis pack it all by `depotplan.nsi`. `windows` runs the bundled Python, through
Wine where need be, and the scripts in `inside` are run by that Python. `try_under_wine` checks the result.
`wheel_hook` is for pip: it puts the compiled engine into a wheel.
"""
