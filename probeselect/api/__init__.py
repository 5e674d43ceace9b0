"""The Python interface, exported by the top package."""
