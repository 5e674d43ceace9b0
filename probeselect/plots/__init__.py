"""HoloViews plots of a result."""
