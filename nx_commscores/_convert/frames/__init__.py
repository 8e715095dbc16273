"""Edge lists in data frames. docs/inputs.md states the rules."""
