"""What the window knows, with no widgets: the open data, its scenarios and plans, and what outlasts a run."""
