"""Proves a choice the best. `search_tree` branches on options, and prunes by the Lagrangian bound."""
