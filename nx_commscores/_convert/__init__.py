"""NetworkX, igraph and SciPy graphs and communities, to arrays and back."""
