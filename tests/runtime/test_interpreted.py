"""A first command runs its kernels as Python. It must give what the compiled ones give."""

import os
import pickle
import subprocess
import sys
from contextlib import suppress
from pathlib import Path

import numpy as np
import psutil
import pytest
from numba.core.extending import _Intrinsic

import metaplex
from metaplex.results import warming  # noqa: F401 - it imports every kernel
from metaplex.runtime import interpreted
from tests.support.commands import command, command_in_subprocess
from tests.support.events import co_occurrences, random_events
from tests.support.graphs import clustered
from tests.support.running import until

ROOT = Path(__file__).parents[2]
LANGUAGES = ROOT / "seed" / "world-languages"

INTERPRET = """
import pickle, sys
from metaplex.runtime import background, interpreted
from tests.runtime.test_interpreted import answers
reached = set()
background.start_compiling = lambda kernels: reached.update(kernel for kernel, _ in kernels)
interpreted._MOST_SECONDS = interpreted._MOST_STEPS = float("inf")
with interpreted.allowed():
    found = answers()
entries = [k for k in interpreted.MARKED if getattr(k, "py_func", None) and k.stats.cache_path]
not_reached = [k.__name__ for k in entries if k not in reached or k.signatures]
sys.stdout.buffer.write(pickle.dumps((found, not_reached)))
"""


def answers(seeds=(0,)):
    """Tables that between them need every kernel that is marked as interpretable."""
    tables = []
    for seed in seeds:
        m = metaplex.build(*clustered(90 + seed), theta_factor=0.5)
        tables += [m.centrality("closeness", dim, alpha) for dim in (0, 1, 2) for alpha in (0, 0.7)]
        tables += [m.centrality("harmonic"), m.centrality("degree")]

        random = np.random.default_rng(seed)
        sizes = random.integers(1, 6, 120)
        dense = [random.choice(12, size, replace=False).tolist() for size in sizes]
        m = metaplex.build(simplices=dense, rule="observed", min_count=2, max_dim=4)
        tables.append(m.simplices())

        for events in (dense[:40], random_events(40 + seed, 60)):
            edges, totals = co_occurrences(events)
            m = metaplex.build(edges, totals, rule="counts")
            tables += [m.simplices(), m.groups(whole=True), m.events(estimated=True)]
            strong = [edge for edge in edges if edge[2] > 1]
            tables.append(metaplex.build(strong, totals, rule="counts").simplices())
    return [table.to_csv() for table in tables]


def test_every_interpreted_kernel_gives_the_same_digits(tmp_path):
    done = subprocess.run(
        [sys.executable, "-c", INTERPRET],
        cwd=ROOT,
        env=os.environ | {"NUMBA_CACHE_DIR": str(tmp_path)},
        capture_output=True,
    )
    assert done.returncode == 0, done.stderr.decode()
    found, not_reached = pickle.loads(done.stdout)
    assert not_reached == []
    assert found == answers()


def test_no_branch_of_an_interpreted_kernel_needs_machine_code():
    waiting = [kernel for kernel in interpreted.MARKED if hasattr(kernel, "py_func")]
    assert len(waiting) > 20
    while waiting:
        kernel = waiting.pop()
        if kernel in interpreted.MARKED and interpreted.MARKED[kernel].twin:
            continue
        assert not isinstance(kernel, _Intrinsic), kernel
        source = kernel.py_func
        callees = [source.__globals__.get(name) for name in source.__code__.co_names]
        waiting += [c for c in callees if isinstance(c, _Intrinsic) or hasattr(c, "py_func")]


def compilers_into(cache):
    found = []
    for process in psutil.process_iter(["cmdline"]):
        if "metaplex.runtime.background" in (process.info["cmdline"] or ()):
            with suppress(psutil.Error):
                if process.environ().get("NUMBA_CACHE_DIR") == str(cache):
                    found.append(process)
    return found


@pytest.mark.slow
@pytest.mark.parametrize(
    "question", [("centrality", "--measure", "harmonic"), ("groups", "--rule", "counts")]
)
def test_a_first_command_answers_at_once_and_leaves_its_kernels_compiled(tmp_path, question):
    files = LANGUAGES / "edges.csv", "--vertices", LANGUAGES / "vertices.csv"
    arguments = *question, *files, "--format", "csv"
    first = command_in_subprocess(*arguments, NUMBA_CACHE_DIR=tmp_path)
    assert "Compiling" not in first.stderr
    assert first.stdout == command(*arguments).stdout != ""

    assert len(compilers_into(tmp_path)) == 1
    until(lambda: not compilers_into(tmp_path), seconds=900, every=0.5)
    second = command_in_subprocess(*arguments, NUMBA_CACHE_DIR=tmp_path)
    assert (second.stdout, second.stderr) == (first.stdout, first.stderr)
    assert compilers_into(tmp_path) == []
