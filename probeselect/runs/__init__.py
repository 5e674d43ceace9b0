"""Runs that outlast a page: their store and their workers."""
