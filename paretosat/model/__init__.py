"""What a user writes: variables, expressions, their evaluation and the hash."""
