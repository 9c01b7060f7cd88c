"""The built-in FE solver as a model."""
