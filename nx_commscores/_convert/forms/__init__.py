"""The one reader of a `communities` argument. docs/inputs.md states its rules."""
