"""The Import view: the sheets as they were read, and the means to correct the reading.

`dialog` gathers the planner's answers, marks and corrections, and makes a new `attempt` at reading after each.
`sheet_view` shows the cells, `questions` what is to be settled, and `problem_list` the messages with their buttons.
"""
