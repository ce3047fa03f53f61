"""Result files: the writers of tables, CSV and JSON Lines, and the reader of JSON Lines."""
