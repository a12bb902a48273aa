"""A file's bytes, and the limit on their size."""

from pathlib import PurePosixPath
from typing import IO, NamedTuple

from metaplex.errors import InputError, LimitError
from metaplex.options import PACKED

_OPENING = 20_000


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
        """The name's ending, in lower case, not counting `.gz` and the like."""
        return PurePosixPath(PACKED.sub("", self.name.lower())).suffix

    @property
    def opening(self) -> bytes:
        """As much of the text as a format needs to know its own."""
        return self.data[:_OPENING].lstrip()

    def error(self, message: str, code: str | None = None) -> InputError:
        """A refusal that names this file."""
        return InputError(f"{self.name}: {message}", code)


def check_size(name: str, size: int, limit: int) -> None:
    """Refuse content that is, or would unpack to, more than the limit."""
    if size > limit:
        raise LimitError(
            f"{name} holds more than {limit >> 20:,} MB once unpacked, which is the limit. "
            "Leave out the columns that are not needed, or raise METAPLEX_MAX_INPUT_MB.",
            "input_too_large",
        )
