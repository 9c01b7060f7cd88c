"""What every part of the study file shares: unknown keys are refused, and errors name the key."""

import re
from collections.abc import Callable, Mapping
from typing import Annotated, Any, TypeVar

from pydantic import (
    BaseModel,
    BeforeValidator,
    ConfigDict,
    Discriminator,
    PlainValidator,
    ValidationError,
    WithJsonSchema,
    model_validator,
)

from ..errors import StudyError, suggestion

MAX_MESSAGES = 8


class Section(BaseModel):
    """A mapping in the study file."""

    model_config = ConfigDict(extra="forbid", frozen=True, strict=True, allow_inf_nan=False, defer_build=True)

    @model_validator(mode="before")
    @classmethod
    def _refuse_unknown_keys(cls, given: Any) -> Any:
        known = cls.model_fields
        if isinstance(given, dict) and (unknown := [key for key in given if key not in known]):
            raise ValueError(
                " ".join(f"'{key}' is not a key here. {suggestion(key, known)}" for key in unknown)
            )
        return given


def _number_or_text(given: Any) -> float | str:
    if isinstance(given, bool) or not isinstance(given, int | float | str):
        raise ValueError("expected a number, or a number with a unit such as '163 GPa'.")
    return given


def _whole(given: Any) -> Any:
    return int(given) if isinstance(given, float) and given.is_integer() else given


def _text(given: Any) -> Any:
    return str(given) if isinstance(given, int) and not isinstance(given, bool) else given


# A number in SI units, a number with a unit or, in the model, the name of an input.
Quantity = Annotated[
    float | str, PlainValidator(_number_or_text), WithJsonSchema({"type": ["number", "string"]})
]
# A whole number, which may be written 1e6.
Count = Annotated[int, BeforeValidator(_whole)]
# A name, which may be all digits, as the sets of a mesh often are.
Name = Annotated[str, BeforeValidator(_text)]


def one_of(choose: Callable[[Any], str | None], expected: str) -> Discriminator:
    """Tell a union's forms apart by `choose`, so that only the intended form is checked and reported.

    Tags stand in angle brackets, which keeps them out of the place that an error names.
    """
    return Discriminator(choose, custom_error_type="form", custom_error_message=f"expected {expected}")


def by_shape(given: Any) -> str:
    """The tag of a mapping, a list or a single value."""
    if isinstance(given, dict):
        return "<mapping>"
    return "<list>" if isinstance(given, list) else "<value>"


S = TypeVar("S", bound=Section)


def checked(section: type[S], given: Any, *within: str) -> S:
    """`given` as a `section`, or an error that lists what is wrong with it."""
    try:
        return section.model_validate(given)
    except ValidationError as error:
        messages = [_message(detail, within) for detail in error.errors()]
    if len(messages) > MAX_MESSAGES:
        messages[MAX_MESSAGES:] = [f"and {len(messages) - MAX_MESSAGES} more."]
    raise StudyError("\n  ".join(messages))


def _message(detail: Mapping[str, Any], within: tuple[str, ...]) -> str:
    steps = [step for step in within + detail["loc"] if not re.fullmatch(r"<[a-z_]+>", str(step))]
    place = "".join(f"[{step + 1}]" if isinstance(step, int) else f".{step}" for step in steps).lstrip(".")
    given = detail["input"]
    match detail["type"]:
        case "missing":
            text = "this is required."
        case "value_error":
            text = str(detail["ctx"]["error"])
        case "literal_error" if isinstance(given, str):
            choices = re.findall(r"'([^']*)'", detail["ctx"]["expected"])
            text = f"'{given[:80]}' is not a choice here. {suggestion(given, choices)}"
        case "model_type" | "dict_type":
            text = f"expected keys with values, not {repr(given)[:80]}."
        case _:
            wanted = re.sub(r"^Input should be (a valid )?", "expected ", detail["msg"])
            text = f"{wanted[0].lower()}{wanted[1:]}, not {repr(given)[:80]}."
    return f"{place}: {text}" if place else text
