"""These modules follow communities as a graph changes."""
