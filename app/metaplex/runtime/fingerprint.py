"""A digest of everything in our code that is compiled into a kernel.

A kernel's machine code holds the kernels that it calls, the values of the constants that it reads
and the order of its named tuples' fields. Any of those may come from another file, where numba's
cache does not look. The digest changes when one of them does, and not when other code does.
"""

import hashlib
import sys
from collections.abc import Iterator
from functools import cache
from pathlib import Path
from types import CodeType, ModuleType
from typing import Any

import numpy as np
from numba.extending import is_jitted
from numba.types import ExternalFunction


def fingerprint(kernel: Any, argument_types: Any) -> str:
    """Return the digest of a kernel, as it is compiled for some argument types."""
    parts = [*_describe_kernel(kernel, set()), *_describe_fields(argument_types)]
    return hashlib.sha256(repr(parts).encode()).hexdigest()


def _describe_kernel(kernel: Any, seen: set[Any]) -> Iterator[object]:
    """Yield a kernel's flags and bytecode, and a description of each global that it names."""
    function = kernel.py_func
    yield function.__module__, function.__name__
    if function in seen:
        return
    seen.add(function)
    yield sorted(kernel.targetoptions.items()), function.__defaults__
    package = function.__module__.partition(".")[0]
    for code in _with_nested(function.__code__):
        constants = [value for value in code.co_consts if not isinstance(value, CodeType)]
        yield code.co_code, code.co_names, constants
        for value in _named_values(function.__globals__, code.co_names, package):
            if is_jitted(value):
                yield from _describe_kernel(value, seen)
            else:
                yield _describe_value(value, package)


def _with_nested(code: CodeType) -> Iterator[CodeType]:
    """Yield a function's code, and that of the functions and comprehensions in it."""
    yield code
    for constant in code.co_consts:
        if isinstance(constant, CodeType):
            yield from _with_nested(constant)


def _named_values(namespace: dict[str, Any], names: tuple[str, ...], package: str) -> Iterator[Any]:
    """Yield the globals with those names. For `module.name`, look into the package's modules."""
    for name in names:
        value = namespace.get(name)
        if isinstance(value, ModuleType) and _is_in(package, value.__name__):
            yield from (vars(value).get(attribute) for attribute in names)
        else:
            yield value


def _describe_value(value: Any, package: str) -> object:
    """Describe a global that is no kernel, in a way that is the same in every process."""
    if isinstance(value, int | float | complex | str | bytes | np.generic | np.dtype):
        return value
    if isinstance(value, np.ndarray):
        return value.dtype, value.shape, value.tobytes()
    if isinstance(value, tuple):
        return [_describe_value(item, package) for item in value]
    if isinstance(value, ExternalFunction):
        return value.symbol, str(value.sig)
    if isinstance(value, type):
        return value.__module__, value.__name__, getattr(value, "_fields", None)
    module = getattr(value, "__module__", None) or ""
    if _is_in(package, module):
        # An intrinsic. It writes its machine code with the help of anything in its file.
        return _source_digest(sys.modules[module])
    return None


def _describe_fields(numba_types: Any) -> Iterator[object]:
    """Yield the field names of the named tuples among some types, at any depth."""
    for numba_type in getattr(numba_types, "args", numba_types):
        yield getattr(numba_type, "fields", None)
        yield from _describe_fields(getattr(numba_type, "types", ()))


def _is_in(package: str, module: str) -> bool:
    return module.partition(".")[0] == package


@cache
def _source_digest(module: ModuleType) -> str:
    return hashlib.sha256(Path(module.__file__ or "").read_bytes()).hexdigest()
