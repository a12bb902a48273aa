"""Lay out `--help` as plain text under headings.

Typer's boxed tables leave a description a fifth of an 80-column terminal, and cut long flags short.
"""

from collections import defaultdict
from collections.abc import Callable, Iterable
from typing import Any

import typer
from typer.core import TyperCommand, TyperGroup

Command = Callable[..., None]
_FLAG_WIDTH = 22


def section(app: typer.Typer, heading: str) -> Callable[..., Callable[[Command], Command]]:
    """Return a decorator for the commands under one heading. Each must bring an example."""

    def command(name: str | None = None, *, example: str) -> Callable[[Command], Command]:
        return app.command(name, cls=HeadedCommand, epilog=epilog(example), rich_help_panel=heading)

    return command


def epilog(example: str) -> str:
    """The end of a help text. The backspace keeps it from being wrapped, so it can be copied."""
    return f"\b\nExample:\n  metaplex {example}"


class HeadedCommand(TyperCommand):
    """A command that lists each parameter under its `rich_help_panel`."""

    def format_options(self, ctx: Any, formatter: Any) -> None:
        rows = [
            (_heading_of(parameter), record)
            for parameter in self.get_params(ctx)
            if (record := parameter.get_help_record(ctx))
        ]
        rows.sort(key=lambda row: (row[0] != "Arguments", row[0] != "Options"))
        _write_under_headings(formatter, rows)


class HeadedGroup(TyperGroup):
    """A group that lists each command's whole first line, under its `rich_help_panel`."""

    def format_commands(self, ctx: Any, formatter: Any) -> None:
        rows = [
            (command.rich_help_panel or "Commands", (name, (command.help or "").partition("\n")[0]))
            for name, command in self.commands.items()
            if isinstance(command, TyperCommand) and not command.hidden
        ]
        _write_under_headings(formatter, rows)


def _heading_of(parameter: Any) -> str:
    usual = "Arguments" if parameter.param_type_name == "argument" else "Options"
    return getattr(parameter, "rich_help_panel", None) or usual


def _write_under_headings(formatter: Any, rows: Iterable[tuple[str, tuple[str, str]]]) -> None:
    by_heading = defaultdict(list)
    for heading, row in rows:
        by_heading[heading].append(row)
    for heading, listed in by_heading.items():
        with formatter.section(heading):
            formatter.write_dl(listed, col_max=_FLAG_WIDTH)
