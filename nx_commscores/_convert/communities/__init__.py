"""Read communities in any form. docs/inputs.md states the rules."""
