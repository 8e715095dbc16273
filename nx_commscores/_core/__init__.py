"""The core holds the algorithms, on arrays. Nothing here imports NetworkX or igraph."""
