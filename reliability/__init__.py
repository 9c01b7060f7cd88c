"""Uncertain inputs, limits, and estimators of the probability of failure."""
