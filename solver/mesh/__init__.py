"""Meshes of a sector: built in, or read from a file."""
