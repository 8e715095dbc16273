"""Each method has a file or a folder here, with its objective, its searches and its `Method`."""
