"""Fixed nodes, sizes and counts are each handled here, once for all methods."""
