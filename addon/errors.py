"""What Limitline raises."""


class LimitlineError(ValueError):
    """Something cannot be drawn or written. The message is meant for the user."""


class ShaderError(LimitlineError):
    """The GPU refuses a shader, which is the fault of no object."""
