"""Read edge lists from data frames. docs/inputs.md states the rules."""
