"""Turning a file's bytes into text, however it was saved."""

import re
import unicodedata
from pathlib import Path

from efx.errors import InputError
from efx.progress import note
from efx.streams import marked_encoding, open_bytes

MAX_MEGABYTES = 128
ARCHIVE = b"PK\x03\x04"
"""How a workbook starts."""

# From the escapes that stand for undecodable bytes to those bytes' letters in Windows-1252.
_WINDOWS_1252 = {
    0xDC00 + byte: bytes([byte]).decode("cp1252", "ignore") or chr(byte) for byte in range(128, 256)
}


def read_bytes(path: Path) -> bytes:
    """Unpacked, and from standard input for "-". Errors leave it to the caller to name the file."""
    with open_bytes(str(path)) as stream:
        data = stream.read((MAX_MEGABYTES << 20) + 1)
    if len(data) > MAX_MEGABYTES << 20:
        raise InputError(f"files are limited to {MAX_MEGABYTES} MB")
    return data


def read_text(path: Path, encoding: str | None = None) -> str:
    return as_text(read_bytes(path), encoding, path)


def as_text(data: bytes, encoding: str | None, path: Path) -> str:
    """The text with plain line ends."""
    if data.startswith((ARCHIVE, b"\xd0\xcf\x11\xe0")):
        raise InputError("this is a workbook or an archive; save the sheet as .xlsx or CSV")
    text = _decode(data, encoding, path).lstrip("\ufeff").rstrip("\x1a")
    if text.count("\0") * 20 > len(text) + 20:
        raise InputError("this is not a text file")
    text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n").replace("\0", "")
    text = re.sub(r"(?m)^```\w*[ \t]*$", "", text)  # the fence around text copied from Markdown
    if not text or text.isspace():
        raise InputError("the file is empty")
    return unicodedata.normalize("NFC", text)


def _decode(data: bytes, encoding: str | None, path: Path) -> str:
    encoding = _wide_encoding(data) or encoding
    if encoding:
        try:
            return data.decode(encoding)
        except LookupError:
            raise InputError(f"unknown encoding {encoding!r}") from None
        except UnicodeError as error:
            raise InputError(f"this is not {encoding} text: {error}") from None
    try:
        return data.decode()
    except UnicodeDecodeError:
        # Digits and separators are the same in all code pages, so only names depend on this.
        note(f"{path}: not UTF-8; names are read as Windows-1252 (--code-page chooses another)")
        return data.decode(errors="surrogateescape").translate(_WINDOWS_1252)


def _wide_encoding(data: bytes) -> str | None:
    if encoding := marked_encoding(data):
        return encoding
    # Without a mark, UTF-16 shows in the zero half of each digit and separator.
    even, odd = data[0:400:2], data[1:400:2]
    if odd.count(0) * 2 > len(odd) and 0 not in even:
        return "utf-16-le"
    if even.count(0) * 2 > len(even) and 0 not in odd:
        return "utf-16-be"
    return None
