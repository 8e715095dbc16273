"""Hold the algorithms that serve only to stand in for NetworkX's."""
