"""Our side: each module runs in a process of its own."""
