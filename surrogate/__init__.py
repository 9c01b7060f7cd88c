"""Surrogates: fit, predict, validate. Arrays in, arrays out."""
