"""The form from which a run starts: input, settings and task."""
