"""A file or a folder for each method: its objective, its searches, and its record."""
