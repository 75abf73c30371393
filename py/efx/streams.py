"""Large text files: reading any compression, byte-order mark and line ends, and compressing."""

import bz2
import codecs
import gzip
import io
import lzma
import sys
import zlib
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, ExitStack, contextmanager, nullcontext
from functools import partial
from typing import Any, BinaryIO, TextIO

from efx.errors import InputError

_DECOMPRESSORS: dict[bytes, Callable[[Any], Any]] = {
    b"\x1f\x8b": gzip.open,
    b"BZh": bz2.open,
    b"\xfd7zXZ": lzma.open,
    b"]\0\0": lzma.open,
}
_COMPRESSORS: dict[str, Callable[[Any], Any]] = {
    ".gz": partial(gzip.GzipFile, "", "wb", 6, mtime=0),  # without a date, so always the same bytes
    ".bz2": partial(bz2.BZ2File, mode="wb"),
    ".xz": partial(lzma.LZMAFile, mode="wb", preset=1),
    ".lzma": partial(lzma.LZMAFile, mode="wb", format=lzma.FORMAT_ALONE, preset=1),
}
_UNSUPPORTED = {b"\x28\xb5\x2f\xfd": "zstd", b"PK\3\4": "zip", b"7z\xbc\xaf": "7z"}
# UTF-32 comes first, because its little-endian mark starts with that of UTF-16.
_ENCODINGS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}


class _Unreadable(InputError):
    """An error of the stream itself, as opposed to one of its reader."""


@contextmanager
def open_bytes(path: str) -> Iterator[io.BufferedReader]:
    """Open a file, or standard input for "-". Its first bytes tell its compression, not its name.

    Errors leave it to the caller to name the file.
    """
    try:
        with ExitStack() as stack:
            source = sys.stdin.fileno() if path == "-" else path
            stream = stack.enter_context(open(source, "rb", closefd=path != "-"))
            start = stream.peek(8)
            for magic, decompress in _DECOMPRESSORS.items():
                if start.startswith(magic):
                    stream = stack.enter_context(decompress(stream))
            yield stream
    except (OSError, EOFError, zlib.error, lzma.LZMAError) as error:
        cause = getattr(error, "strerror", None) or f"the compressed data is damaged ({error})"
        raise _Unreadable(cause) from None


@contextmanager
def open_text(path: str) -> Iterator[TextIO]:
    try:
        with open_bytes(path) as stream:
            start = stream.peek(8)
            for magic, kind in _UNSUPPORTED.items():
                if start.startswith(magic):
                    raise _Unreadable(f"unpack this {kind} file first, or use gzip or xz")
            # Comments come in any code page; elsewhere a replaced character is an error anyway.
            yield io.TextIOWrapper(stream, marked_encoding(start) or "utf-8-sig", errors="replace")
    except _Unreadable as error:
        raise InputError(f"{path}: {error}") from None


def marked_encoding(start: bytes) -> str | None:
    return next((name for mark, name in _ENCODINGS.items() if start.startswith(mark)), None)


def compressing(stream: BinaryIO, suffix: str) -> AbstractContextManager[BinaryIO]:
    """A stream that compresses as a file name's suffix promises."""
    if suffix.lower() in (".zst", ".zip", ".7z"):
        raise InputError(f"efx cannot write {suffix} files: use {', '.join(_COMPRESSORS)}")
    compress = _COMPRESSORS.get(suffix.lower())
    return compress(stream) if compress else nullcontext(stream)
