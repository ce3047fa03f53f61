"""The built-in problems. Each builds an ordinary `Model`, and has a recipe for random instances."""
