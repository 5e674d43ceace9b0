"""The ways in which a run ends without a result."""


class InputError(ValueError):
    """A file or setting cannot be used. The message gives the place, the cause and the remedy."""


class Stopped(Exception):
    """The user stopped the run before it had a valid panel."""


class VerificationError(RuntimeError):
    """A solver's panel failed the independent check: a bug, and the panel is withheld."""
