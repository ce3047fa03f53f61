"""The reader of JSON instances of the built-in problems."""
