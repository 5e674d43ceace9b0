"""How kernels are compiled, stored and loaded, and how that time is counted."""
