"""Estimators of a probability of failure, for any vectorised margin over standard normal space."""
