"""Choosing among partitions of different scales, and nesting them."""
