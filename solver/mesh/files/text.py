"""The text of a mesh file, whichever system saved it."""

import codecs
from pathlib import Path

from ...errors import CaseError


def read_bytes(path: Path) -> bytes:
    """The file's content, or a message that says why it cannot be had."""
    try:
        return path.read_bytes()
    except OSError as error:
        raise CaseError(f"The mesh file {path} cannot be read: {error.strerror}. Check its path.") from None


def decode(content: bytes) -> str:
    """UTF-8, UTF-16 or Windows-1252 as text with plain line ends."""
    if content.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        text = content.decode("utf-16", errors="replace")
    elif content[:2].count(0) == 1:
        text = content.decode("utf-16-le" if content[0] else "utf-16-be", errors="replace")
    else:
        try:
            text = content.decode("utf-8-sig")
        except UnicodeDecodeError:
            text = content.removeprefix(codecs.BOM_UTF8).decode("cp1252", errors="backslashreplace")
    return text.replace("\r\n", "\n").replace("\r", "\n").rstrip("\x1a")
