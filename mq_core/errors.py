"""The errors that `mq_core` raises on purpose."""


class ModelError(ValueError):
    """The input does not describe a model. The message names the cause, and the row or field."""


class NoEquilibrium(ModelError):
    """The model is unstable or explosive, or has more than one stationary law."""


class TooLarge(ModelError):
    """The job is past a stated limit. Raised before the work starts."""
