"""What test modules share, one job a file."""
