"""Reading an experiment's signals back, and trying a panel out before it is ordered."""

from probeselect.dashboard.decode.view import DecodeView

__all__ = ["DecodeView"]
