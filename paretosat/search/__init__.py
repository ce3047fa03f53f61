"""The scheduler, its tasks, and the rules by which `auto` picks back ends."""
