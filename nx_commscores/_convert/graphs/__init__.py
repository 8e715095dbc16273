"""Read each library's graphs, and their weights, into arrays."""
