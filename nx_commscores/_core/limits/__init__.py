"""Fixed nodes, sizes and counts, each written once for all methods."""
