"""Our side: each module runs in a process of its own. Only these import paretosat."""
