"""Loads from the gas: surface pressure and film coefficients."""
