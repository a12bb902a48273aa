"""A Griffe extension that makes the API reference agree with `help`."""

import inspect
from pkgutil import resolve_name
from typing import Any

import griffe


class RunningSignatures(griffe.Extension):  # type: ignore[misc]
    """Corrects what Griffe reads from the source of each function."""

    def on_function_instance(self, *, func: Any, **_: Any) -> None:
        if any("lists_options" in str(each.value) for each in func.decorators):
            _list_options(func)
        if func.docstring and func.path.startswith("metaplex.library."):
            _correct_defaults(func)


def _list_options(func: Any) -> None:
    """Add the options, which `library/signatures.py` spells out only when it is imported."""
    running = resolve_name(func.path)
    func.docstring.value = inspect.getdoc(running)
    del func.parameters["options"]
    for name, parameter in inspect.signature(running).parameters.items():
        if name not in func.parameters:
            kind = griffe.ParameterKind.keyword_only
            func.parameters.add(griffe.Parameter(name, kind=kind, default=repr(parameter.default)))


def _correct_defaults(func: Any) -> None:
    """Take defaults from the signature. Griffe takes the first of several choices for one."""
    for section in func.docstring.parsed:
        if section.kind is griffe.DocstringSectionKind.parameters:
            for documented in section.value:
                documented.value = func.parameters[documented.name].default
