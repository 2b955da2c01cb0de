"""The one exception that bad input raises."""


class LimitlineError(ValueError):
    """Something cannot be drawn or written. The message is meant for the user."""
