"""Write `library/keywords.py` from `options.py`: `python -m scripts.generate_keywords`.

Type checkers and editors do not run the code, so they need the options written out. A test fails
when the file is out of date.
"""

import subprocess
import sys
import textwrap
from collections.abc import Iterable
from dataclasses import Field
from pathlib import Path
from typing import Any

from metaplex.library.signatures import BUILD_OPTIONS, DERIVE_OPTIONS, READ_OPTIONS, annotation_of

TARGET = Path(__file__).resolve().parents[1] / "app" / "metaplex" / "library" / "keywords.py"
_HEAD = '''"""The options as keyword arguments, for type checkers and editors.

Do not edit: `python -m scripts.generate_keywords` writes this from `options.py`.
"""

from typing import TYPE_CHECKING, Any, Literal, TypedDict

from metaplex.core.complex import CustomRule
'''
_FUNCTIONS = {
    "Build": ("build", BUILD_OPTIONS + READ_OPTIONS),
    "Import": ("from_neo4j", BUILD_OPTIONS),
    "Derive": ("Metaplex.derive", DERIVE_OPTIONS),
}
_WHY_FUNCTIONS = (
    "# Jedi does not read `Unpack`, but it follows `**options` into a function that names them.\n"
    "# So each public function passes its options through one of these, which only copy them.\n"
)


def source() -> str:
    """The module's text, before it is formatted."""
    classes = [_class(name, *entry) for name, entry in _FUNCTIONS.items()]
    functions = "".join(_function(name, options) for name, (_, options) in _FUNCTIONS.items())
    copies = " = ".join(f"{name.lower()}_keywords" for name in _FUNCTIONS)
    for_jedi = f"{_WHY_FUNCTIONS}if TYPE_CHECKING:\n{functions}else:\n    {copies} = dict\n"
    return "\n\n".join([_HEAD, *classes, for_jedi])


def _class(name: str, function: str, options: Iterable[Field[Any]]) -> str:
    """No class inherits from another, which the API reference's generator would miss."""
    lines = [f'"""The options of `{function}`."""', ""]
    for option in options:
        lines.append(f"{option.name}: {annotation_of(option)}")
        lines += textwrap.wrap(f'"""{option.metadata["schema"]["description"]}"""', 96)
    body = textwrap.indent("\n".join(lines), "    ")
    return f"class {name}Keywords(TypedDict, total=False):\n{body}\n"


def _function(name: str, options: Iterable[Field[Any]]) -> str:
    parameters = ", ".join(f"{option.name}: object = ..." for option in options)
    return f"    def {name.lower()}_keywords(*, {parameters}) -> dict[str, Any]: ...\n"


if __name__ == "__main__":
    TARGET.write_text(source(), "utf-8")
    subprocess.run([sys.executable, "-m", "ruff", "format", TARGET], check=True)
