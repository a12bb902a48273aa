"""The `metaplex` command."""

import gc
import io
import os
import signal
import sys
from typing import Annotated

import typer

import metaplex
from metaplex.cli import analysing, querying, storing
from metaplex.cli.help import HeadedGroup, epilog
from metaplex.errors import MetaplexError
from metaplex.runtime.progress import compile_listeners, interruptible
from metaplex.runtime.terminal import progress_bar

_DEFAULT_GC_THRESHOLD = gc.get_threshold()[0]
_COMMAND_GC_THRESHOLD = 1_000_000
app = typer.Typer(
    help="Find which groups in a network really act together.\n\n"
    "Start with `metaplex groups`. Only the commands that store and serve use Neo4j. "
    "`metaplex COMMAND --help` lists a command's options, and ends with an example.",
    epilog=epilog("groups edges.csv --vertices vertices.csv"),
    cls=HeadedGroup,
    rich_markup_mode=None,
    no_args_is_help=True,
    add_completion=False,
    pretty_exceptions_enable=False,
)
for commands in (querying, analysing, storing):
    app.add_typer(commands.app)


def _print_version(wanted: bool) -> None:
    if wanted:
        print(f"metaplex {metaplex.__version__}")
        raise typer.Exit


@app.callback()
def prepare(
    context: typer.Context,
    _: Annotated[
        bool,
        typer.Option(
            "--version", help="Show the version and exit.", callback=_print_version, is_eager=True
        ),
    ] = False,
) -> None:
    if "--help" not in sys.argv:
        from metaplex.runtime import interpreted, parallel
        from metaplex.settings import load_settings

        context.with_resource(parallel.using(load_settings().workers))
        context.with_resource(progress_bar())
        context.with_resource(interruptible())
        if context.invoked_subcommand == "serve":
            gc.set_threshold(_DEFAULT_GC_THRESHOLD)
            # Arrow's own allocator keeps what an idle thread has freed, even when asked for it.
            os.environ.setdefault("ARROW_DEFAULT_MEMORY_POOL", "system")
        elif context.invoked_subcommand != "warm":
            compile_listeners.append(_announce_compilation)
            context.with_resource(interpreted.allowed())


def _announce_compilation() -> None:
    print(
        "note: Compiling for this machine, which takes some seconds, and only the first time. "
        "`metaplex warm` compiles everything at once.",
        file=sys.stderr,
    )


def main() -> None:
    """Run a command. Any foreseen failure is one line on standard error, and exit status 1."""
    # The libraries make half a million objects as they load, and none is garbage.
    gc.set_threshold(_COMMAND_GC_THRESHOLD)
    for name in ("SIGTERM", "SIGHUP"):  # Unwind, so that a local Neo4j is stopped.
        if hasattr(signal, name) and signal.getsignal(getattr(signal, name)) != signal.SIG_IGN:
            signal.signal(getattr(signal, name), lambda number, _: sys.exit(128 + number))
    if isinstance(sys.stdout, io.TextIOWrapper):  # A code page cannot hold every label.
        sys.stdout.reconfigure(errors="backslashreplace")
    try:
        app(prog_name="metaplex")
    except MetaplexError as error:
        sys.exit(f"error: {error}")
    except MemoryError:
        sys.exit("error: The memory ran out. Use less data or a lower --max-dim.")
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
    except OSError as error:
        sys.exit(f"error: {error.strerror or error}: {error.filename or ''}".rstrip(": "))
    finally:
        gc.freeze()  # Spares the interpreter's last collection.
