"""Translate other libraries' arguments into calls of the core."""
