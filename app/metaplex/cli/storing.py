"""Commands that use Neo4j."""

from typing import Annotated, Any

import typer

from metaplex.cli.arguments import Alpha, BuildRequest, Format, takes_file, takes_options
from metaplex.cli.help import section
from metaplex.options import Measure

app = typer.Typer()
command = section(app, "Store and serve")
Name = Annotated[str, typer.Argument(help="The name of a stored metaplex.")]
Replace = Annotated[bool, typer.Option("--replace", help="Replace a stored metaplex of that name.")]


@command(example="serve --seed world-borders")
def serve(
    host: Annotated[str, typer.Option(help="The address to listen on.")] = "127.0.0.1",
    port: Annotated[
        int, typer.Option(min=0, max=65535, help="The port to listen on. 0 picks a free one.")
    ] = 8000,
    seed: Annotated[
        list[str] | None,
        typer.Option(help="An example to store, if it is absent. Repeat it for each."),
    ] = None,
) -> None:
    """Run the REST API and the explorer page.

    This also starts a local Neo4j, unless NEO4J_URI names your own.
    """
    from metaplex.cli import serving

    serving.serve(host, port, seed or [])


@command(example="seed world-borders")
def seed(
    name: Annotated[
        str | None, typer.Argument(help="The example. Leave it out to list them.")
    ] = None,
    replace: Replace = False,
    style: Format = "table",
) -> None:
    """Store an example network in Neo4j, or list the examples."""
    from metaplex.cli.printing import notify, show_summary
    from metaplex.services import seeds
    from metaplex.services.connecting import open_catalogue
    from metaplex.settings import load_settings

    if name is None:
        for entry in seeds.all_seeds().values():
            print(f"{entry.name:18} {entry.description}{' (downloaded)' if entry.url else ''}")
        return
    settings = load_settings()
    entry = seeds.find(name)
    with open_catalogue(settings) as catalogue:
        if catalogue.repository.find(name) and not replace:
            notify([f"{name} is already stored, and was left as it is. See --replace."])
        summary = seeds.store(catalogue, entry, replace)
    notify([f"Data: {entry.credit}."])
    show_summary(summary, style)


@command(example="save edges.csv --vertices vertices.csv --name pond")
@app.command("load", hidden=True, help="The old name of `metaplex save`, which still works.")
@takes_file
def save(
    request: BuildRequest,
    name: Annotated[
        str | None, typer.Option(help="The name to store it under. Default: the file's name.")
    ] = None,
    replace: Replace = False,
    dry_run: Annotated[
        bool, typer.Option("--dry-run", help="Store nothing, and say how much would be stored.")
    ] = False,
    style: Format = "table",
) -> None:
    """Build a metaplex from a file, and store it in Neo4j.

    The Neo4j is the one that NEO4J_URI names, or else a local one, which is started if it is not
    running.
    """
    from metaplex.cli.printing import notify, show_summary
    from metaplex.services.catalogue import check_name, dry_run_summary
    from metaplex.services.connecting import open_catalogue
    from metaplex.settings import load_settings

    name = check_name(name or request.name)
    complex_ = request.build()
    if dry_run:
        summary = dry_run_summary(name, complex_)
        nodes, relationships, size = summary["store"].values()
        graph = f"{nodes:,} nodes and {relationships:,} relationships"
        notify([f"It would add {graph}, about {size / 1e6:,.1f} MB."])
    else:
        with open_catalogue(load_settings()) as catalogue:
            summary = catalogue.store(name, lambda: complex_, replace)
        notify([f"Stored as {name}."])
    show_summary(summary, style)


@command("import", example="import Author WROTE --via Paper --id name --rule observed --name teams")
@takes_options
def import_graph(
    options: dict[str, Any],
    node_label: Annotated[str, typer.Argument(help="The label of the nodes that are vertices.")],
    relationship_type: Annotated[
        str, typer.Argument(help="The type of the relationships between them, or to their events.")
    ],
    name: Annotated[str, typer.Option(help="The name to store it under.")],
    via: Annotated[
        str | None,
        typer.Option(help="The label of event nodes, such as papers, that link the vertices."),
    ] = None,
    id_: Annotated[
        str, typer.Option("--id", help="The node property that holds a vertex's id.")
    ] = "id",
    label: Annotated[
        str | None, typer.Option(help="The node property that holds a vertex's label.")
    ] = None,
    weight: Annotated[
        str | None, typer.Option(help="The node property that holds a vertex's weight.")
    ] = None,
    link_weight: Annotated[
        str | None, typer.Option(help="The relationship property that holds an edge's own weight.")
    ] = None,
    replace: Replace = False,
    style: Format = "table",
) -> None:
    """Build a metaplex from your own graph in Neo4j, and store it beside the graph."""
    from metaplex.cli.printing import notify, show_summary
    from metaplex.services.connecting import open_catalogue
    from metaplex.services.importing import Pattern, read_graph
    from metaplex.settings import load_settings

    options |= {"id": id_, "label": label, "weight": weight, "link_weight": link_weight}
    with open_catalogue(load_settings()) as catalogue:
        pattern = Pattern(node_label, relationship_type, via)
        max_rows = catalogue.settings.metaplex_max_simplices
        inputs, build_options = read_graph(catalogue.database, pattern, options, max_rows)
        summary = catalogue.store(name, lambda: catalogue.build(inputs, build_options), replace)
    notify(notice["message"] for notice in summary["notices"])
    show_summary(summary, style)


@command(example="rebuild pond --theta-factor 0.8")
@takes_options
def rebuild(options: dict[str, Any], name: Name, style: Format = "table") -> None:
    """Build a stored metaplex again, after edits in Neo4j or with other options.

    An option that is left out keeps its stored value, and not the default that is shown.
    """
    from metaplex.cli.printing import notify, show_summary
    from metaplex.services.connecting import open_catalogue
    from metaplex.settings import load_settings

    changed = {key: value for key, value in options.items() if value is not None}
    with open_catalogue(load_settings()) as catalogue:
        summary = catalogue.store(
            name,
            lambda: catalogue.rebuild_complex(catalogue.resolve_name(name), changed),
            replace=True,
        )
    notify(notice["message"] for notice in summary["notices"])
    show_summary(summary, style)


@command("list", example="list --format csv")
def list_stored(style: Format = "table") -> None:
    """List the metaplexes that are stored in Neo4j."""
    from metaplex.cli.printing import show
    from metaplex.results import tables
    from metaplex.services.connecting import open_catalogue
    from metaplex.settings import load_settings

    with open_catalogue(load_settings()) as catalogue:
        page = catalogue.page(2**31 - 1, 0)
    show(tables.stored(page["items"]), style, page | {"limit": page["total"]})


@command(example="delete pond")
def delete(name: Name) -> None:
    """Remove a stored metaplex. A graph of your own that it was built from stays."""
    from metaplex import library
    from metaplex.cli.printing import notify

    library.delete(name)
    notify([f"Deleted {name}."])


@command(example="annotate teams --measure harmonic --property reach")
def annotate(
    name: Name,
    measure: Annotated[Measure, typer.Option(help="The centrality.")],
    property_: Annotated[str, typer.Option("--property", help="The property to write.")],
    alpha: Alpha = 1.0,
    replace: Annotated[
        bool, typer.Option("--replace", help="Also overwrite values that metaplex did not write.")
    ] = False,
    style: Format = "table",
) -> None:
    """Write each vertex's centrality onto the node that it was imported from."""
    import pandas as pd

    from metaplex.centrality.ranking import CentralityQuery
    from metaplex.cli.printing import show
    from metaplex.services import annotating
    from metaplex.services.connecting import open_catalogue
    from metaplex.settings import load_settings

    query = CentralityQuery(measure, 0, alpha)
    with open_catalogue(load_settings()) as catalogue:
        scorer = catalogue.scorer(catalogue.resolve_name(name))
        result = annotating.annotate(catalogue.database, scorer, query, property_, replace)
    show(pd.DataFrame([result]), style, result)


@command(example="warm")
def warm() -> None:
    """Compile the numerical code now, so that no later command waits for that."""
    from metaplex.results import warming

    warming.warm()
    warming.warm_counting()
