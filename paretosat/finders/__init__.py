"""What a worker does to find candidates, and to bound the front by the linear relaxation."""
