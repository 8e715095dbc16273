"""One file per objective: the value of a community, and the weights that it is summed from."""
