"""What the public functions share: checks of options, executors, and the road of a detector."""
