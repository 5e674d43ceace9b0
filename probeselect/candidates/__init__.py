"""From sequences to candidate probes and what they bind."""
