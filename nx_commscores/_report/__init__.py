"""The report tells how far to trust a partition: in words, in tables and in pictures."""
