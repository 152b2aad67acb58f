"""Background work: tasks, the pool and cache that all visitors share, and each view's runner."""
