"""Optimise any objective that is a sum over communities."""
