"""From signals back to the targets in a sample."""
