"""The error for a reliability problem that is stated wrongly."""


class ProblemError(ValueError):
    """Inputs, limits or a design are impossible. The message names the cause and the remedy."""
