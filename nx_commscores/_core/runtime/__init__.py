"""These modules provide compiling, threads and random numbers."""
