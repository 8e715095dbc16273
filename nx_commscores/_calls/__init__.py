"""What the public functions share: checks of options, executors, and a detector's pipeline."""
