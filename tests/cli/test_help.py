"""Each command's help describes every parameter, and ends with an example that works."""

import shlex

import pytest
import typer

from metaplex.cli.main import app
from tests.support.commands import command

COMMANDS = typer.main.get_command(app).commands
SHOWN = {name: each for name, each in COMMANDS.items() if not each.hidden}
ON_FILES = [name for name, each in SHOWN.items() if each.rich_help_panel != "Store and serve"]


def example_of(name):
    return shlex.split(SHOWN[name].epilog.partition("metaplex ")[2])


@pytest.fixture
def files(write, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    write("source,target,weight\na,b,3\na,c,2\nb,c,2\nc,d,1\n", "edges.csv")
    write("source,target,weight\na,b,3\nb,c,2\nc,d,1\n", "later.csv")
    write("id,weight\na,6\nb,4\nc,3\nd,1\n", "vertices.csv")
    write("a,b,c\n", "known.csv")


@pytest.mark.parametrize("name", SHOWN)
def test_every_parameter_is_described_and_the_example_parses(name):
    assert [parameter.name for parameter in SHOWN[name].params if not parameter.help] == []
    text = command(name, "--help").stdout
    assert text.splitlines()[-1].split() == ["metaplex", *example_of(name)]
    flags = [flag for parameter in SHOWN[name].params for flag in parameter.opts if flag[0] == "-"]
    assert [flag for flag in flags if flag not in text] == []
    first, *arguments = example_of(name)
    assert first == name
    SHOWN[name].make_context(name, arguments)


@pytest.mark.parametrize("name", ON_FILES)
def test_the_examples_on_files_run(name, files):
    done = command(*example_of(name))
    assert done.returncode == 0, done.stderr


def test_load_is_the_hidden_old_name_of_save(files):
    assert [name for name in COMMANDS if name not in SHOWN] == ["load"]
    listed = command("--help").stdout
    assert [name for name in COMMANDS if f"\n  {name} " not in listed] == ["load"]
    assert "old name" in command("load", "--help").stdout
    arguments = [*example_of("save")[1:], "--dry-run"]
    saved, loaded = command("save", *arguments), command("load", *arguments)
    assert (saved.returncode, saved.stdout) == (0, loaded.stdout)
    assert "Total weight 14." in saved.stdout


def test_the_examples_of_storing_run(files, neo4j):
    """Another test may have stored a pond, so this one takes a name of its own."""
    for name in ("save", "rebuild", "list", "delete"):
        arguments = [word.replace("pond", "pond-of-help") for word in example_of(name)]
        done = command(*arguments, connection=neo4j.connection)
        assert done.returncode == 0, done.stderr
        assert name != "list" or "pond-of-help,mean,4,4,1,9," in done.stdout
