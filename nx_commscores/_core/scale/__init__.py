"""These modules choose the scale for `find_communities`, and nest scales into hierarchies."""
