"""Many panels for one input: what other demands would cost, and what other methods find."""

from probeselect.dashboard.explore.view import ExploreView

__all__ = ["ExploreView"]
