"""From bytes in any encoding to UTF-8 text."""

import codecs
import re

import numpy as np

from metaplex.errors import quoted
from metaplex.network.notice import Notice
from metaplex.reading.source import Source

_BYTE_ORDER_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_WIDE_PATTERNS = {
    b"x\0\0\0": "utf-32-le",
    b"\0\0\0x": "utf-32-be",
    b"x\0x\0": "utf-16-le",
    b"\0x\0x": "utf-16-be",
}
_CELL_OR_LINE_END = re.compile(rb'(?<![^,;|\s])("(?:[^"]|"")*+")(?![^,;|\s])|\r\n?')
_COLOUR_CODE = re.compile(rb"\x1b\[[\d;]*[mK]")
_CODE_FENCE = re.compile(rb"\s*```\w*[ \t]*\n")


def as_utf8(source: Source, encoding: str | None, notices: list[Notice]) -> bytes:
    """The text as UTF-8, with \\n line ends, and no byte-order mark, colour or code fence."""
    data = source.data
    encoding = _unicode_encoding(data) or encoding or _xml_encoding(data)
    if encoding is None and not data.isascii():
        encoding = _guess_encoding(source, notices)
    if encoding is not None:
        try:
            data = data.decode(encoding).lstrip("\ufeff").encode()
        except (LookupError, ValueError) as error:
            raise source.error(
                f"it cannot be read as {quoted(encoding)} ({error}). Set encoding.", "encoding"
            ) from None
    if b"\0" in data:
        row = data.count(b"\n", 0, data.index(0)) + 1
        raise source.error(
            f"row {row} holds a zero byte, so it is neither text nor a binary format that "
            "metaplex reads. Save it as CSV.",
            "unknown_format",
        )
    if b"\r" in data:
        data = _normalise_line_ends(data)
    if b"\x1b" in data and _COLOUR_CODE.search(data):
        data = _COLOUR_CODE.sub(b"", data)
        message = f"{source.name}: left out a terminal's colour codes."
        notices.append(Notice("guessed_encoding", message))
    data = data.removesuffix(b"\x1a")  # DOS's end-of-file mark.
    return _strip_code_fence(data)


def _strip_code_fence(data: bytes) -> bytes:
    """Text copied from Markdown comes between two lines of backticks. Rows keep their numbers."""
    fence = _CODE_FENCE.match(data)
    if not fence:
        return data
    return b"\n" * fence[0].count(b"\n") + data[fence.end() :].rstrip().removesuffix(b"```")


def _normalise_line_ends(data: bytes) -> bytes:
    """A carriage return inside a quoted cell is part of that cell, and ends no line."""
    codes = np.frombuffer(data, np.uint8)
    quotes, returns = (np.flatnonzero(codes == byte) for byte in b'"\r')
    inside_quotes = np.searchsorted(quotes, returns) % 2 == 1
    if not inside_quotes.any():
        return data.replace(b"\r\n", b"\n").replace(b"\r", b"\n")
    return _CELL_OR_LINE_END.sub(lambda match: match[1] or b"\n", data)


def _unicode_encoding(data: bytes) -> str | None:
    """The encoding that a byte-order mark, or the zero bytes of a wide encoding, give away."""
    for mark, encoding in _BYTE_ORDER_MARKS:
        if data.startswith(mark):
            return encoding
    return _WIDE_PATTERNS.get(re.sub(rb"[^\0]", b"x", data[:4]))


def _xml_encoding(data: bytes) -> str | None:
    """The encoding that an XML declaration names, if that can be the one it is written in."""
    match = re.match(rb"\s*<\?xml[^>]*encoding=[\"']([\w.-]+)", data)
    return match[1].decode() if match and not match[1].lower().startswith(b"utf") else None


def _guess_encoding(source: Source, notices: list[Notice]) -> str:
    try:
        source.data.decode()
    except UnicodeDecodeError as error:
        offset = error.start
    else:
        return "utf-8"
    sample = source.data[max(0, offset - 1000) : offset + 100_000]
    lenient = sample.decode(errors="replace")
    valid_non_ascii = len(re.findall("[^\0-\x7f\ufffd]", lenient))
    if valid_non_ascii > lenient.count("\ufffd"):
        row = source.data.count(b"\n", 0, offset) + 1
        message = f"it is UTF-8 but for a damaged byte in row {row}. Fix it, or set encoding."
        raise source.error(message, "encoding")
    undefined_in_cp1252 = re.search(rb"[\x81\x8d\x8f\x90\x9d]", source.data)
    encoding = "latin-1" if undefined_in_cp1252 else "cp1252"
    if re.search(rb"[\x80-\xff]{4}", sample):  # Western text has no long runs of accents.
        from charset_normalizer import from_bytes

        best = from_bytes(sample).best()
        encoding = best.encoding if best else encoding
    line_start = source.data.rfind(b"\n", 0, offset) + 1
    line = source.data[line_start : offset + 30].splitlines()[0]
    example = quoted(line[-55:].decode(encoding, "replace"))
    message = (
        f"{source.name} is not UTF-8. Read as {encoding}, it has {example}; else set encoding."
    )
    notices.append(Notice("guessed_encoding", message))
    return encoding
