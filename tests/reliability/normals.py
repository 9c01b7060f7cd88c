"""Normal inputs for tests."""

from blisk.reliability.inputs import InputModel, marginal


def normals(correlation=None, **moments):
    """Inputs by name = (mean, deviation)."""
    marginals = tuple(marginal("normal", mean=mean, std=std) for mean, std in moments.values())
    return InputModel(tuple(moments), marginals, correlation)
