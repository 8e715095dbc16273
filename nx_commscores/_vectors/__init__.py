"""Cluster points by the communities in the graph of their nearest neighbours."""
