"""The bytes of a file or an upload: bounded in size, unpacked, and decoded."""

import codecs
import gzip
import io
import re
import zlib
from pathlib import Path
from typing import IO, NamedTuple

from metaplex.errors import InputError, LimitError, quoted
from metaplex.network.notice import Notice

_PIECE = 1 << 22
_MARKS = (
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


class Upload(NamedTuple):
    """An open, seekable binary file and its name."""

    name: str
    stream: IO[bytes]


class Source(NamedTuple):
    """A file's content, and the most bytes that anything inside it may unpack to."""

    name: str
    data: bytes
    limit: int

    @property
    def suffix(self) -> str:
        """The name's ending, in lower case, not counting `.gz`."""
        return Path(self.name.lower().removesuffix(".gz")).suffix

    def error(self, message: str, code: str | None = None) -> InputError:
        """A refusal that names this file."""
        return InputError(f"{self.name}: {message}", code)


def load(file: str | Path | Upload, limit: int) -> Source:
    """Read a file, gzipped or not, of at most `limit` bytes."""
    if isinstance(file, Upload):
        return _unpack(file, limit)
    path = Path(file).expanduser()
    try:
        with path.open("rb") as stream:
            seekable = stream if stream.seekable() else io.BytesIO(stream.read(limit + 1))
            return _unpack(Upload(path.name, seekable), limit)
    except OSError as error:
        message = f"Cannot read {file}: {error.strerror}. Check the path."
        raise InputError(message, "unreadable_file") from None


def check_size(name: str, size: int, limit: int) -> None:
    """Refuse content that is, or would unpack to, more than the limit."""
    if size > limit:
        raise LimitError(
            f"{name} holds more than {limit >> 20:,} MB once unpacked, which is the limit. "
            "Leave out the columns that are not needed, or raise METAPLEX_MAX_INPUT_MB.",
            "input_too_large",
        )


def measure(name: str, stream: IO[bytes] | io.BufferedIOBase, limit: int) -> None:
    """Check a packed stream's size without keeping it, so that a refusal costs no memory."""
    size = 0
    while piece := stream.read(_PIECE):
        size += len(piece)
        check_size(name, size, limit)


def _unpack(file: Upload, limit: int) -> Source:
    name, stream = file
    check_size(name, stream.seek(0, io.SEEK_END), limit)
    stream.seek(0)
    data = stream.read()
    if data[:2] == b"\x1f\x8b":
        try:
            measure(name, gzip.GzipFile(fileobj=io.BytesIO(data)), limit)
            data = gzip.decompress(data)
        except (OSError, EOFError, zlib.error) as error:
            raise InputError(
                f"{name}: the gzip file is damaged ({error}). Copy it again."
            ) from None
    return Source(name, data, limit)


def as_utf8(source: Source, encoding: str | None, notices: list[Notice]) -> bytes:
    """The text as UTF-8, with no byte-order mark and with \\n for every line end."""
    data = source.data
    encoding = marked_encoding(data) or encoding
    if encoding is None and not data.isascii():
        encoding = _guess(source, notices)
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
        data = data.replace(b"\r\n", b"\n").replace(b"\r", b"\n")
    return data.removesuffix(b"\x1a")


def marked_encoding(data: bytes) -> str | None:
    """The encoding that a byte-order mark, or the zero bytes of a wide encoding, give away."""
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    return _WIDE_PATTERNS.get(re.sub(rb"[^\0]", b"x", data[:4]))


def _guess(source: Source, notices: list[Notice]) -> str:
    try:
        source.data.decode()
    except UnicodeDecodeError as error:
        at = error.start
    else:
        return "utf-8"
    sample = source.data[max(0, at - 1000) : at + 100_000]
    loosely = sample.decode(errors="replace")
    if len(re.findall("[^\0-\x7f\ufffd]", loosely)) > loosely.count("\ufffd"):
        row = source.data.count(b"\n", 0, at) + 1
        message = f"it is UTF-8 but for a damaged byte in row {row}. Mend it, or set encoding."
        raise source.error(message, "encoding")
    encoding = "latin-1" if re.search(rb"[\x81\x8d\x8f\x90\x9d]", source.data) else "cp1252"
    if re.search(rb"[\x80-\xff]{4}", sample):  # Western text has no long runs of accents.
        from charset_normalizer import from_bytes

        best = from_bytes(sample).best()
        encoding = best.encoding if best else encoding
    line = source.data[source.data.rfind(b"\n", 0, at) + 1 : at + 30].splitlines()[0]
    shown = quoted(line[-55:].decode(encoding, "replace"))
    message = f"{source.name} is not UTF-8. Read as {encoding}, it has {shown}; else set encoding."
    notices.append(Notice("guessed_encoding", message))
    return encoding
