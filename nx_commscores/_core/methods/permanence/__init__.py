"""Permanence is no sum of community totals, so it has its own state and moves."""
