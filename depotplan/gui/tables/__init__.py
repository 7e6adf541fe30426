"""A `Table` on the screen, quick at a million rows."""
