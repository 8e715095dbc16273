"""How code runs: compiling, threads and random numbers."""
