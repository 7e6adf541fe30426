"""The "Find sites" dialog.

The `form`, with its `new_depot_form`, makes a `request`. The `dialog` runs that in the background, and gives the
`result_view` each better plan and then the result.
"""
