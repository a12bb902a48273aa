"""The arguments that commands share, made from the one declaration of the options."""

import functools
import inspect
from collections.abc import Callable, Iterator
from dataclasses import dataclass, fields
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any, Literal

import typer

from metaplex.options import BuildOptions, ReadOptions

if TYPE_CHECKING:
    from metaplex.core.complex import Complex
    from metaplex.formats.reading import Inputs

Style = Literal["table", "json", "csv"]
Format = Annotated[Style, typer.Option("--format", help="json prints the REST API's shapes.")]
Dim = Annotated[int, typer.Option(help="0 vertices, 1 edges, 2 triangles, ...")]
Alpha = Annotated[float, typer.Option(help="From the wiring alone (0) to the weights (1).")]
Limit = Annotated[int | None, typer.Option(min=0, help="Show only so many rows.")]
Seed = Annotated[int, typer.Option(min=0, help="Equal seeds give equal results.")]

_FILES = {
    "vertices": "A table of vertex ids and weights.",
    "members": "A table of vertex, member and weight.",
    "fractions": "Explicit fractions, as JSON.",
}


@dataclass(frozen=True)
class Given:
    """FILE, and the input and build options that came with it."""

    file: Path
    files: dict[str, Path | None]
    options: dict[str, Any]

    @property
    def name(self) -> str:
        """The file's name without its endings."""
        return Path(self.file.name.removesuffix(".gz")).stem

    @property
    def inputs(self) -> "Inputs":
        """The files, for the reader."""
        from metaplex.formats.reading import Inputs

        return Inputs(self.file, **self.files)

    def build(self) -> "Complex":
        """Build, and print the notices."""
        from metaplex.cli.printing import notify
        from metaplex.services.building import build_complex
        from metaplex.settings import load_settings

        complex_ = build_complex(self.inputs, self.options, load_settings())
        notify(notice.message for notice in complex_.notices)
        return complex_


def takes_file(command: Callable[..., None]) -> Callable[..., None]:
    """Put FILE and every input and build option in place of a command's first parameter."""
    own = list(inspect.signature(command).parameters.values())[1:]
    shared = list(_shared_parameters())

    @functools.wraps(command)
    def wrapper(file: Path, **values: Any) -> None:
        files = {name: values.pop(name) for name in _FILES}
        options = {p.name: values.pop(p.name) for p in shared if p.name not in _FILES}
        command(Given(file, files, options), **values)

    about = typer.Argument(metavar="FILE", help="The network: an edge table or a graph file.")
    first = inspect.Parameter(
        "file", inspect.Parameter.KEYWORD_ONLY, annotation=Annotated[Path, about]
    )
    parameters = [first, *(p.replace(kind=inspect.Parameter.KEYWORD_ONLY) for p in own), *shared]
    wrapper.__signature__ = inspect.Signature(parameters)  # type: ignore[attr-defined]
    wrapper.__annotations__ = {parameter.name: parameter.annotation for parameter in parameters}
    return wrapper


def _shared_parameters() -> Iterator[inspect.Parameter]:
    def parameter(name: str, kind: Any, text: str, panel: str) -> inspect.Parameter:
        option = typer.Option(help=text, rich_help_panel=panel, show_default=False)
        return inspect.Parameter(
            name, inspect.Parameter.KEYWORD_ONLY, default=None, annotation=Annotated[kind, option]
        )

    for name, text in _FILES.items():
        yield parameter(name, Path | None, text, "Input")
    for options, panel in ((ReadOptions, "Input"), (BuildOptions, "Building")):
        for field in fields(options):
            kind: Any = str if field.name == "missing_weight" else field.type
            default = "" if field.default in (None, False) else f" Default: {field.default}."
            yield parameter(field.name, kind | None, field.metadata["description"] + default, panel)
