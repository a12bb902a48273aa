import shutil
import subprocess
import sys
import tomllib
from pathlib import Path

import pytest
from packaging.requirements import Requirement

ROOT = Path(__file__).resolve().parents[1]


@pytest.mark.parametrize("seed", ["world-borders", "world-languages", "city-letters"])
def test_a_shipped_seed_is_what_its_script_derives(seed, tmp_path):
    script = f"scripts.derive_{seed.replace('-', '_')}"
    subprocess.run([sys.executable, "-m", script, tmp_path], check=True, cwd=ROOT)
    shipped = {path.name: path.read_bytes() for path in (ROOT / "seed" / seed).glob("*.csv")}
    assert {path.name: path.read_bytes() for path in tmp_path.iterdir()} == shipped


def test_every_dependency_is_pinned_at_or_above_its_floor():
    project = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]
    lines = (ROOT / "constraints.txt").read_text().splitlines()
    pins = [Requirement(line) for line in lines if line and not line.lstrip().startswith("#")]
    extras = project["optional-dependencies"]
    for wanted in map(Requirement, project["dependencies"] + extras["dask"] + extras["docs"]):
        versions = [next(iter(pin.specifier)).version for pin in pins if pin.name == wanted.name]
        assert [*wanted.specifier.filter(versions)], wanted


@pytest.mark.skipif(sys.platform == "win32", reason="Windows has no make")
def test_make_says_what_to_do_about_an_old_python(tmp_path):
    old = tmp_path / "python3.9"
    old.write_text(
        f"#!{sys.executable}\nimport sys\nsys.version_info = (3, 9, 6)\nexec(sys.argv[2])\n"
    )
    old.chmod(0o755)
    for name in ("Makefile", "pyproject.toml", "constraints.txt"):
        shutil.copy(ROOT / name, tmp_path)
    done = subprocess.run(
        ["make", "run", f"PYTHON={old}"], cwd=tmp_path, capture_output=True, text=True
    )
    assert (done.returncode, "needs Python 3.11 or later" in done.stdout + done.stderr) == (2, True)
    assert not (tmp_path / ".venv").exists()


@pytest.mark.slow
def test_it_runs_where_numba_can_write_no_cache():
    script = """
import tempfile
def refuse(*_, **__): raise PermissionError
tempfile.TemporaryFile = refuse  # It is how numba tries a folder, and root may write anywhere.
import metaplex
from metaplex.network.interning import _intern
print(metaplex.build([(1, 2), (2, 3), (1, 3)], rule="all").dim, _intern.stats.cache_path)
"""
    done = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True)
    assert done.stdout == "2 None\n", done.stderr
