"""Choosing among partitions of different scales, by description length."""
