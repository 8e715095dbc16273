"""The public functions, a module per topic: documentation, checks, and a call into the core."""
