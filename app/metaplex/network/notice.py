"""What the user is told of a build."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Notice:
    """Something that was dropped, merged or assumed, and that the user should know."""

    code: str
    message: str
