"""Graphs whose rows stay on a Dask cluster. Nothing imports this until a Dask frame arrives."""
