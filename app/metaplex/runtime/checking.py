"""Hold the library's calls to their annotations, so that a wrong type is named at the door."""

import functools
import inspect
import os
from collections.abc import Callable, Iterable, Mapping
from numbers import Integral, Real
from pathlib import Path
from types import NoneType, UnionType
from typing import Any, Literal, ParamSpec, TypeVar, Union, get_args, get_origin, get_type_hints

import numpy as np

from metaplex.errors import InputError, quoted
from metaplex.runtime.progress import interruptible

Given = ParamSpec("Given")
Result = TypeVar("Result")
_KINDS: dict[Any, tuple[Any, str]] = {
    int: (Integral, "a whole number"),
    float: (Real, "a number"),
    bool: ((Integral, np.bool_, NoneType), "True or False"),
    str: (str, "text"),
    Path: (os.PathLike, "a path"),
    NoneType: (NoneType, "None"),
    Iterable: (Iterable, "a list"),
    Mapping: (Iterable, "a mapping"),
}


def checked(function: Callable[Given, Result]) -> Callable[Given, Result]:
    """A function of the library. NumPy's numbers count as numbers, and 2.0 as a whole one."""
    signature, hints = (
        inspect.signature(function),
        functools.cache(lambda: get_type_hints(function)),
    )

    @functools.wraps(function)
    def wrapper(*arguments: Given.args, **named: Given.kwargs) -> Result:
        bound = signature.bind(*arguments, **named)
        for name, value in bound.arguments.items():
            bound.arguments[name] = _held(name, value, hints().get(name, Any))
        with interruptible():
            return function(*bound.args, **bound.kwargs)

    return wrapper


def _held(name: str, value: Any, hint: Any) -> Any:
    choices = get_args(hint) if get_origin(hint) in (Union, UnionType) else (hint,)
    if Any in choices:
        return value
    if int in choices and isinstance(value, bool | float) and float(value).is_integer():
        return int(value)
    kinds = list(map(_kind, choices))
    if not any(isinstance(value, types) for types, _ in kinds):
        wanted = " or ".join(words for _, words in kinds)
        raise InputError(
            f"{name} must be {wanted}, not the {type(value).__name__} {quoted(value)}."
        )
    return value


def _kind(hint: Any) -> tuple[Any, str]:
    if get_origin(hint) is Literal:
        return str, "one of " + ", ".join(map(repr, get_args(hint)))
    hint = get_origin(hint) or hint
    return _KINDS.get(hint) or (hint, f"a {hint.__name__}")
