"""The driver `bnb`, and what its workers do."""
