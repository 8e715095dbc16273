"""Each module holds the public functions of one topic, which check options and call the core."""
