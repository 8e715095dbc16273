"""A graph once it is converted: its arrays, its nodes and its pickled form."""
