"""`solve` and `Run`: options, the check of each point, checkpoints and conflicts."""
