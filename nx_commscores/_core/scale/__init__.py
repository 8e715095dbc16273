"""Choose the scale for `find_communities`, and nest scales into hierarchies."""
