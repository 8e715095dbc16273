"""Algorithms that only stand in for NetworkX's."""
