"""Graphs, matrices, frames and communities, to arrays and back."""
