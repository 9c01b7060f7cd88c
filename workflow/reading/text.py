"""The text of a user's file, whatever its encoding."""

import codecs
from pathlib import Path

from ..errors import StudyError

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


def read_bytes(path: Path, max_megabytes: int) -> bytes:
    """The content of `path`, refused if it is larger than the limit."""
    try:
        with path.open("rb") as file:
            content = file.read(max_megabytes * 2**20 + 1)
    except OSError as error:
        raise StudyError(f"cannot read {path}: {error.strerror}.") from None
    if len(content) > max_megabytes * 2**20:
        raise StudyError(f"{path} is larger than the limit of {max_megabytes} MB.")
    return content


def decode(content: bytes) -> str:
    """Unicode if the bytes say so, otherwise Windows-1252, with line ends as \\n.

    Another code page changes only letters outside ASCII, never a number.
    """
    for encoding in _candidates(content):
        try:
            text = content.decode(encoding)
        except UnicodeError:
            continue
        if "\0" not in text:
            return text.lstrip("\ufeff").rstrip("\x1a").replace("\r\n", "\n").replace("\r", "\n")
    raise StudyError("this is not a text file in a known encoding. Save it as UTF-8.")


def guessed_letters(content: bytes) -> str:
    """The letters in `decode(content)` that another code page would have read differently."""
    text = decode(content)
    if content.decode(_candidates(content)[0], errors="replace").count("\ufffd") <= text.count("\ufffd"):
        return ""
    return "".join(
        dict.fromkeys(one for one in text if one.isalpha() and not one.isascii() and one not in "µº")
    )


def _candidates(content: bytes) -> tuple[str, ...]:
    for mark, encoding in _MARKS:
        if content.startswith(mark):
            return (encoding,)
    head = content[:2000]
    if head.count(0) > len(head) // 4:
        return ("utf-16-be" if head[::2].count(0) > head[1::2].count(0) else "utf-16-le",)
    return ("utf-8", "cp1252", "latin-1")
