"""Spell out a function's `**options` in its signature and its docstring, from `options.py`.

That serves `help`, `inspect` and a notebook's completion. Tools that read the source without
running it get the same from `keywords.py`, which `scripts/generate_keywords.py` writes.
"""

import inspect
import re
import textwrap
from collections.abc import Callable, Sequence
from dataclasses import Field, fields
from types import NoneType, UnionType
from typing import Any, Literal, TypeVar, Union, get_args, get_origin

from metaplex.options import APPLIED_WHILE_READING, BuildOptions, ReadOptions

Function = TypeVar("Function", bound=Callable[..., Any])
READ_OPTIONS = fields(ReadOptions)
BUILD_OPTIONS = fields(BuildOptions)
DERIVE_OPTIONS = tuple(each for each in BUILD_OPTIONS if each.name not in APPLIED_WHILE_READING)
_OPTIONS_ENTRY = re.compile(r"^\*\*options\n(    .*\n)+", re.MULTILINE)
_WIDTH = 92


class _Unchanged:
    """Shown as the default of an option that keeps its present value."""

    def __repr__(self) -> str:
        return "<unchanged>"


def lists_options(
    options: Sequence[Field[Any]], *, has_defaults: bool = True
) -> Callable[[Function], Function]:
    """Show each option in place of `**options`. What the function accepts does not change."""

    def decorate(function: Function) -> Function:
        signature = inspect.signature(function)
        *own, _ = signature.parameters.values()
        keywords = [_parameter(option, has_defaults) for option in options]
        function.__signature__ = signature.replace(parameters=own + keywords)  # type: ignore[attr-defined]
        entries = "".join(_entry(option, has_defaults) for option in options)
        docstring = inspect.cleandoc(function.__doc__ or "")  # `python -OO` drops docstrings.
        function.__doc__ = _OPTIONS_ENTRY.sub(lambda _: entries, docstring)
        return function

    return decorate


def annotation_of(option: Field[Any]) -> str:
    """The source text of the type that the library accepts for an option."""
    choices = [_source_of(choice) for choice in _choices(option)]
    if option.metadata["also"]:
        choices.append(option.metadata["also"])
    if option.default is None:
        choices.append("None")
    return " | ".join(choices)


def _choices(option: Field[Any]) -> list[Any]:
    """The members of an option's declared type, without None."""
    is_union = get_origin(option.type) in (Union, UnionType)
    choices = get_args(option.type) if is_union else (option.type,)
    return [choice for choice in choices if choice is not NoneType]


def _source_of(hint: Any) -> str:
    return repr(hint).removeprefix("typing.") if get_origin(hint) else str(hint.__name__)


def _parameter(option: Field[Any], has_default: bool) -> inspect.Parameter:
    return inspect.Parameter(
        option.name,
        inspect.Parameter.KEYWORD_ONLY,
        default=option.default if has_default else _Unchanged(),
        annotation=annotation_of(option),
    )


def _entry(option: Field[Any], has_default: bool) -> str:
    """An option as the NumPy style lists a parameter."""
    kinds = [
        "{" + ", ".join(map(repr, get_args(choice))) + "}"
        if get_origin(choice) is Literal
        else _source_of(choice)
        for choice in _choices(option)
    ]
    if option.metadata["also"]:
        kinds += option.metadata["also"].split(" | ")
    shows_default = has_default and option.default is not None
    default = f"default {option.default!r}" if shows_default else "optional"
    description = textwrap.fill(option.metadata["schema"]["description"], _WIDTH)
    return (
        f"{option.name} : {' or '.join(kinds)}, {default}\n{textwrap.indent(description, '    ')}\n"
    )
