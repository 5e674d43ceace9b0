"""One run, from its place in line to its result."""
