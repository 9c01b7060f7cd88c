"""A projection of the solver on a few shapes, for many samples of one part."""
