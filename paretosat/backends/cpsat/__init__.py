"""The back end over OR-Tools CP-SAT."""
