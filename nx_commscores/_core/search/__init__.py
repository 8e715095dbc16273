"""Optimisers for any objective that is a sum over communities."""
