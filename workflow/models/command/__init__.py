"""The user's own solver as a model."""
