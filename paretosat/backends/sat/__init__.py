"""The back end over PySAT."""
