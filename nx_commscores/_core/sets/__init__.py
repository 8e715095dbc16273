"""Work on single node sets, at a cost that depends on the set and not the graph."""
