"""Hold a converted graph: its arrays, its weights, its nodes and its pickled form."""
