"""A plan, what it costs, and the comparisons, tables and JSON that are made from it.

A `flow` is what goes where. `costing` declares every cost and turns any flow into money, be it a `plan`, the
allocation of `today`, or the plan stored in a workbook. `measures` and `deliveries` sum a flow up. `plan_tables` and
`comparison` make the `table`s that every view and file draws, and `json_form` what the commands print.

With products and periods, a `scope` picks a part of a flow, `company_tables` adds the tables that only such plans have,
and `volumes` labels what is counted in Size.
"""
