"""Check the arguments of library calls against their annotations, to name a wrong type at once."""

import functools
import inspect
import os
from collections.abc import Callable, Iterable, Mapping
from numbers import Integral, Real
from types import NoneType, UnionType
from typing import (
    Annotated,
    Any,
    Literal,
    TypeVar,
    Union,
    Unpack,
    cast,
    get_args,
    get_origin,
    get_type_hints,
)

import numpy as np

from metaplex.errors import InputError, quoted
from metaplex.runtime.progress import interruptible

Function = TypeVar("Function", bound=Callable[..., Any])
UNCHECKED = "unchecked"
"""In `Annotated`, marks a type whose reader accepts more than it says, and has its own errors."""
_ACCEPTED: dict[Any, tuple[Any, str]] = {
    int: (Integral, "a whole number"),
    float: (Real, "a number"),
    bool: ((Integral, np.bool_, NoneType), "True or False"),
    str: (str, "text"),
    os.PathLike: (os.PathLike, "a path"),
    NoneType: (NoneType, "None"),
    Iterable: (Iterable, "a list"),
    Mapping: (Iterable, "a mapping"),
}
"""For an annotation: the types that are accepted, and how an error message names them."""


def checked(function: Function) -> Function:
    """Check a public function's arguments. NumPy's numbers count as numbers, and 2.0 as whole."""
    parameters = inspect.signature(function).parameters
    positional = [name for name, one in parameters.items() if one.kind < one.VAR_POSITIONAL]

    @functools.cache
    def checks() -> dict[str, Callable[[Any], Any]]:
        """Made at the first call, because a hint may name a class that is being defined."""
        hints = get_type_hints(function, include_extras=True)
        return {name: _check_of(name, hint) for name, hint in hints.items() if name in parameters}

    def check(name: str, value: Any) -> Any:
        return checks().get(name, _unchecked)(value)

    @functools.wraps(function)
    def wrapper(*arguments: Any, **keywords: Any) -> Any:
        in_order = [*map(check, positional, arguments), *arguments[len(positional) :]]
        by_name = {name: check(name, value) for name, value in keywords.items()}
        with interruptible():
            return function(*in_order, **by_name)

    return cast(Function, wrapper)


def _check_of(name: str, hint: Any) -> Callable[[Any], Any]:
    """Make a function that refuses a wrong type, and returns a whole value as an int if wanted."""
    choices = get_args(hint) if get_origin(hint) in (Union, UnionType) else (hint,)
    if any(map(_is_unchecked, choices)):
        return _unchecked
    types, descriptions = zip(*map(_accepted_types, choices), strict=True)

    def check(value: Any) -> Any:
        if isinstance(value, bool | float) and int in choices and float(value).is_integer():
            return int(value)
        if not isinstance(value, types):
            wanted = " or ".join(descriptions)
            raise InputError(
                f"{name} must be {wanted}, not the {type(value).__name__} {quoted(value)}."
            )
        return value

    return check


def _unchecked(value: Any) -> Any:
    return value


def _is_unchecked(hint: Any) -> bool:
    if get_origin(hint) is Annotated:
        return UNCHECKED in hint.__metadata__
    return hint is Any or get_origin(hint) is Unpack  # `options.parse` checks the options.


def _accepted_types(hint: Any) -> tuple[Any, str]:
    if get_origin(hint) is Literal:
        return str, "one of " + ", ".join(map(repr, get_args(hint)))
    hint = get_origin(hint) or hint
    return _ACCEPTED.get(hint) or (hint, f"a {hint.__name__}")
