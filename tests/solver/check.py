"""One comparison with an outside reference: a test asserts it, and benchmarks/verification.py prints it."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Check:
    """The error is a share of `scale`, by default of the reference."""

    name: str
    reference: float
    value: float
    unit: str
    tolerance: float
    scale: float | None = None

    @property
    def error(self):
        return (self.value - self.reference) / (self.scale or self.reference)

    @property
    def passed(self):
        return abs(self.error) <= self.tolerance


def failed(checks):
    """Those of the checks that miss their tolerance. There must be some to judge."""
    checks = list(checks)
    assert checks
    return [check for check in checks if not check.passed]
