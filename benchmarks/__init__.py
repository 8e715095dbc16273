"""Speed, memory and accuracy beside other libraries. See `python -m benchmarks --help`."""
