"""`{name}` in templates and commands.

Only a name in braces is a placeholder, so the braces of decks, JSON and scripts need no escape.
`{{name}}` stands for the literal `{name}`, and the shell's `${name}` is left alone.
"""

import re
from collections.abc import Collection, Mapping

from ...errors import StudyError, suggestion

Fillings = Mapping[str, float | str]

_NAME = r"[^\W\d]\w*"
_FORMAT = r"(?::([-+<>^#0-9.]{0,12}[eEfFgG]?))?"


def _pattern(names: Collection[str]) -> re.Pattern[str]:
    name = "|".join([*map(re.escape, names), _NAME])
    return re.compile(rf"\{{(\{{(?:{name}){_FORMAT}\}})\}}|(?<!\$)\{{({name}){_FORMAT}\}}")


def placeholders(text: str, names: Collection[str]) -> set[str]:
    """The names that `text` uses. Any other than `names` is refused."""
    used = {match[3] for match in _pattern(names).finditer(text) if match[3]}
    for name in sorted(used - set(names)):
        raise StudyError(
            f"{{{name}}} is not an input. {suggestion(name, names)} "
            f"For the text itself, write {{{{{name}}}}}."
        )
    return used


def filled(text: str, fillings: Fillings) -> str:
    """`text` with its placeholders replaced."""
    return _pattern(fillings).sub(lambda match: match[1] or _formatted(match, fillings), text)


def for_shell(command: str, fillings: Fillings) -> tuple[str, dict[str, str]]:
    """The command with a quoted variable for each placeholder, and those variables.

    The shell never reads the content of a variable as code, whatever a path or a value holds.
    """
    variables: dict[str, str] = {}

    def reference(match: re.Match[str]) -> str:
        if match[1]:
            return match[1]
        variable = f"BLISK_{len(variables)}"
        variables[variable] = _formatted(match, fillings)
        quote = _open_quote(command[: match.start()])
        return f'{quote}"${variable}"{quote}'

    return _pattern(fillings).sub(reference, command), variables


def _formatted(match: re.Match[str], fillings: Fillings) -> str:
    try:
        return format(fillings[match[3]], match[4] or "")
    except ValueError:
        raise StudyError(f"{match[0]} has no valid format. One for a number is {{{match[3]}:.6e}}.") from None


def _open_quote(text: str) -> str:
    """The quotation mark that is open at the end of a piece of shell, if any."""
    quotes, escaped = [""], False  # one entry for each $( ) that is open
    for before, character in zip(" " + text, text, strict=False):
        quote = quotes[-1]
        if escaped or (character == "\\" and quote != "'"):
            escaped = not escaped
        elif character in "'\"" and quote in ("", character):
            quotes[-1] = "" if quote else character
        elif before + character == "$(" and quote != "'":
            quotes.append("")
        elif character == ")" and not quote and len(quotes) > 1:
            quotes.pop()
    return quotes[-1]
