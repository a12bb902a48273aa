"""The arguments that commands share, made from the one declaration of the options."""

import functools
from collections.abc import Callable, Collection, Iterator
from dataclasses import dataclass, fields, replace
from inspect import Parameter, Signature, signature
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any, BinaryIO

import typer

from metaplex.cli.help import Command
from metaplex.errors import InputError, LimitError
from metaplex.options import PACKED, BuildOptions, ReadOptions, SortColumn, Style
from metaplex.registry import INPUT_FORMATS
from metaplex.runtime.files import replacing

if TYPE_CHECKING:
    from metaplex.core.complex import Complex
    from metaplex.reading.inputs import Inputs

Format = Annotated[
    Style, typer.Option("--format", help="How to print the result. json is as in the REST API.")
]
Dim = Annotated[
    int, typer.Option(help="The dimension to rank: 0 for vertices, 1 for edges, 2 for triangles.")
]
Alpha = Annotated[
    float,
    typer.Option(help="From 0, where only the topology counts, to 1, where weights do fully."),
]
Limit = Annotated[int | None, typer.Option(min=1, help="Show only this many rows.")]
Seed = Annotated[
    int, typer.Option(min=0, help="Seeds the random choices. Equal seeds give equal results.")
]
Whole = Annotated[
    bool,
    typer.Option(
        "--whole",
        help="List each group once at its full size, whatever --max-dim is. Under the rules counts "
        "and observed, each vertex then splits its weight equally among its groups.",
    ),
]
Sort = Annotated[
    SortColumn | None,
    typer.Option(help="Order by this column: q_value from the smallest, others from the largest."),
]
MaxQValue = Annotated[
    float | None,
    typer.Option(min=0, help="For the rule 'observed': keep the rows with a q_value up to this."),
]
MaxExpected = Annotated[
    float | None,
    typer.Option(min=0, help="For the rule 'observed': keep those with expected up to this."),
]

_FILE = (
    "The network or the events: a table, a matrix, a bibliography, or a graph file such as "
    "GraphML. Its format and columns are recognised."
)
_FILES = {
    "vertices": "A table of the vertices' ids and weights. For the rule 'counts', a weight is the "
    "vertex's number of events.",
    "members": "A table of vertex, member and weight. A vertex then weighs the sum of its members.",
    "fractions": "Your own split of some faces' weights: a JSON list of objects with a face, a "
    "simplex and a fraction.",
}


@dataclass(frozen=True)
class BuildRequest:
    """FILE, and the input and build options that came with it."""

    file: Path
    files: dict[str, Path | None]
    options: dict[str, Any]

    @property
    def name(self) -> str:
        """The file's name without its endings."""
        return Path(PACKED.sub("", self.file.name)).stem

    @property
    def inputs(self) -> "Inputs":
        """The files, for the reader."""
        from metaplex.reading.inputs import Inputs

        return Inputs(self.file, **self.files)

    def write(self, output: Path, writer: Callable[[BinaryIO], None]) -> None:
        """Write a result, but never over an input."""
        inputs = [path for path in (self.file, *self.files.values()) if path]
        if output.exists() and any(map(output.samefile, inputs)):
            raise InputError(f"{output} is an input. Choose another --output.")
        with replacing(output) as file:
            writer(file)

    def build(self, quiet: Collection[str] = ()) -> "Complex":
        """Build, and print the notices, except those whose code is in `quiet`."""
        from metaplex.cli.printing import notify

        complex_ = self.build_quietly()
        notify(notice.message for notice in complex_.notices if notice.code not in quiet)
        return complex_

    def build_quietly(self, **changes: Any) -> "Complex":
        """Build with some other options, and print nothing."""
        from metaplex.results.building import build_complex
        from metaplex.settings import load_settings

        return build_complex(self.inputs, self.options | changes, load_settings())

    def build_without_faces(self) -> "Complex":
        """Build for whole groups, which under counts and observed can do with the edges alone."""
        from metaplex.cli.printing import notify

        if self.options["rule"] != "counts":
            try:
                return self.build(quiet=["stopped"])
            except LimitError:
                if self.options["rule"] != "observed" or self.options["max_dim"]:
                    raise
            notify(["The groups have too many faces to build, so none is tested. See max_dim."])
        edges_only = replace(self, options=self.options | {"max_dim": 1})
        return edges_only.build(quiet=["rebuilt"])  # An export had more simplices, of course.


def takes_file(command: Command) -> Command:
    """Put FILE and every input and build option in place of a command's first parameter."""

    def make_request(values: dict[str, Any]) -> BuildRequest:
        file = values.pop("file")
        files = {name: values.pop(name) for name in _FILES}
        return BuildRequest(file, files, options=values)

    info = typer.Argument(metavar="FILE", help=_FILE)
    file = Parameter("file", Parameter.KEYWORD_ONLY, annotation=Annotated[Path, info])
    files = [_option(name, Path, text, "Further input files") for name, text in _FILES.items()]
    options = [
        *_option_parameters(BuildOptions, "Building"),
        *_option_parameters(ReadOptions, "Reading"),
    ]
    return _with_shared_parameters(command, [file, *files, *options], make_request)


def takes_options(command: Command) -> Command:
    """Put the build options in place of a command's first parameter."""
    return _with_shared_parameters(
        command, list(_option_parameters(BuildOptions, "Building")), dict
    )


def _with_shared_parameters(
    command: Command, shared: list[Parameter], gather: Callable[[dict[str, Any]], Any]
) -> Command:
    """Give a command the `shared` parameters, in the signature that Typer reads.

    `gather` turns their values into the one object that the command takes as its first argument.
    """

    @functools.wraps(command)
    def wrapper(**values: Any) -> None:
        shared_values = {parameter.name: values.pop(parameter.name) for parameter in shared}
        command(gather(shared_values), **values)

    own = [
        parameter.replace(kind=Parameter.KEYWORD_ONLY)
        for parameter in signature(command).parameters.values()
    ]
    parameters = [*shared[:1], *own[1:], *shared[1:]]  # FILE comes before a command's arguments.
    wrapper.__signature__ = Signature(parameters)  # type: ignore[attr-defined]
    wrapper.__annotations__ = {parameter.name: parameter.annotation for parameter in parameters}
    return wrapper


def _option_parameters(options: Any, panel: str) -> Iterator[Parameter]:
    for field in fields(options):
        kind = str if field.name == "missing_weight" else field.type
        is_unset = field.default is None or field.default is False
        default = "" if is_unset else f" Default: {field.default}."
        text = field.metadata["schema"]["description"] + default
        if field.name == "input_format":  # So many choices would not fit beside the flag.
            choices = ", ".join(INPUT_FORMATS)
            yield _option(field.name, kind, f"{text} One of {choices}.", panel, "<format>")
        else:
            yield _option(field.name, kind, text, panel)


def _option(name: str, kind: Any, text: str, panel: str, metavar: str | None = None) -> Parameter:
    info = typer.Option(help=text, metavar=metavar, rich_help_panel=panel, show_default=False)
    return Parameter(
        name, Parameter.KEYWORD_ONLY, default=None, annotation=Annotated[kind | None, info]
    )
