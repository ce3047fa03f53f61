"""What `auto` does, and the other ways in which a run combines drivers and back ends."""
