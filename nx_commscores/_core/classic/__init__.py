"""These algorithms serve only to stand in for NetworkX's."""
