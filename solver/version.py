"""The version under which runs are stored. Raise it with any change that alters a result."""

SOLVER_VERSION = 1
