"""The error for samples that a surrogate cannot be fitted to."""


class FitError(ValueError):
    """The samples do not determine the surrogate. The message names the cause and the remedy."""
