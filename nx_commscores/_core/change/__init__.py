"""Follow communities as a graph changes."""
