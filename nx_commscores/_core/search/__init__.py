"""These modules optimise any objective that is a sum over communities."""
