"""These modules hold a converted graph: its arrays, its nodes and its pickled form."""
