"""A `Model` becomes a `Problem`, which is what a back end is given. Nothing here solves one."""
