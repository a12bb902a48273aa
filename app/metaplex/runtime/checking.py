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
    signature = inspect.signature(function)
    # Hints are resolved at the first call, because they may name a class that is being defined.
    hints = functools.cache(lambda: get_type_hints(function, include_extras=True))

    @functools.wraps(function)
    def wrapper(*arguments: Any, **keywords: Any) -> Any:
        bound = signature.bind(*arguments, **keywords)
        for name, value in bound.arguments.items():
            bound.arguments[name] = _check_argument(name, value, hints().get(name, Any))
        with interruptible():
            return function(*bound.args, **bound.kwargs)

    return cast(Function, wrapper)


def _check_argument(name: str, value: Any, hint: Any) -> Any:
    """Return the value, as an int if one is wanted and it is whole. Refuse a wrong type."""
    choices = get_args(hint) if get_origin(hint) in (Union, UnionType) else (hint,)
    if any(map(_is_unchecked, choices)):
        return value
    if int in choices and isinstance(value, bool | float) and float(value).is_integer():
        return int(value)
    accepted = [_accepted_types(choice) for choice in choices]
    if not any(isinstance(value, types) for types, _ in accepted):
        wanted = " or ".join(description for _, description in accepted)
        raise InputError(
            f"{name} must be {wanted}, not the {type(value).__name__} {quoted(value)}."
        )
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
