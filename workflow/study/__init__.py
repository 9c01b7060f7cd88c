"""The study file: its keys, and what they mean in SI units."""
