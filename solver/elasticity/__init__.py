"""Displacement and stress at each instant."""
