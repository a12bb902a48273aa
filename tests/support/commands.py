"""Run the `metaplex` command, in the test's own process or in a new one."""

import gc
import io
import os
import signal
import subprocess
import sys
from contextlib import nullcontext, redirect_stderr, redirect_stdout

import pytest

from metaplex.cli.main import main
from metaplex.runtime import interpreted, progress

COMMAND = [sys.executable, "-m", "metaplex"]
_CONNECTION_VARIABLES = ("NEO4J_URI", "NEO4J_USERNAME", "NEO4J_PASSWORD", "NEO4J_DATABASE")


def variables_for(connection, **more):
    """The environment variables that lead to a Neo4j, if there is one, and some more."""
    variables = {name: str(value) for name, value in more.items()}
    if connection:
        return dict(zip(_CONNECTION_VARIABLES, connection, strict=True)) | variables
    return variables


def set_variables(monkeypatch, connection, **more):
    for name, value in variables_for(connection, **more).items():
        monkeypatch.setenv(name, value)


def command(*arguments, connection=None, **environment):
    """Run a command in this process, and return what `subprocess.run` would.

    This spares the two seconds that the imports take. Warnings and logs go to pytest and not to
    `stderr`, so a test of those, or of `serve`, needs `command_in_subprocess`.
    """
    argv = ["metaplex", *map(str, arguments)]
    stdout = io.TextIOWrapper(io.BytesIO(), "utf-8", write_through=True)
    stderr = io.StringIO()
    with pytest.MonkeyPatch.context() as patch, redirect_stdout(stdout), redirect_stderr(stderr):
        patch.setattr(sys, "argv", argv)
        set_variables(patch, connection, **environment)
        # The command sets up a process of its own, which this one is not.
        for module, name in ((signal, "signal"), (gc, "set_threshold"), (gc, "freeze")):
            patch.setattr(module, name, lambda *_: None)
        # The tests are of the compiled kernels, and should start no process to compile them.
        patch.setattr(interpreted, "allowed", nullcontext)
        # Whether it says that it compiles would depend on which tests ran before.
        patch.setattr(progress, "compiling", lambda: None)
        status = _exit_status_of(main)
    progress.compile_listeners.clear()
    output = stdout.buffer.getvalue().decode().replace("\r\n", "\n")
    return subprocess.CompletedProcess(argv, status, output, stderr.getvalue())


def _exit_status_of(function):
    """Call a function, and handle `sys.exit` as the interpreter does."""
    try:
        function()
    except SystemExit as stop:
        if isinstance(stop.code, str):
            print(stop.code, file=sys.stderr)
            return 1
        return stop.code or 0
    return 0


def command_in_subprocess(*arguments, connection=None, **environment):
    return subprocess.run(
        [*COMMAND, *map(str, arguments)],
        env=os.environ | variables_for(connection, **environment),
        capture_output=True,
        text=True,
        timeout=300,
    )


def run_script(script, *arguments, **options):
    """Run Python source in a new interpreter."""
    return subprocess.run(
        [sys.executable, "-c", script, *arguments], capture_output=True, text=True, **options
    )
