"""Integration over cells, assembly, and sparse factorisation."""
