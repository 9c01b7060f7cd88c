"""The error that the solver raises for input that it cannot solve."""


class CaseError(ValueError):
    """A case is impossible or outside the model's range. The message names the cause and the remedy."""
