"""Convert graphs, matrices, frames and communities to arrays and back."""
