"""Food webs saved by the R package cheddar, as a `Community` in an .RData file."""

import re
import warnings
from collections.abc import Mapping
from typing import Any

import pandas as pd

from metaplex.reading.request import Request
from metaplex.reading.source import Source
from metaplex.reading.tables.table import Parts, Table


def community(source: Source) -> tuple[pd.DataFrame, pd.DataFrame]:
    """The tables `nodes` and `trophic.links` of the file's one community."""
    import rdata

    try:
        if not claims(source):  # The parser would unpack it, with no limit.
            raise ValueError
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # It knows no class Community, and gives a dict.
            parsed = rdata.parser.parse_data(source.data, expand_altrep=True)
            objects: Any = rdata.conversion.convert(parsed)
    except Exception as error:  # The parser raises whatever a damaged file leads it to.
        raise source.error(
            f"it is no readable R file ({type(error).__name__}). Save it again."
        ) from None
    inside = [objects, *objects.values()] if isinstance(objects, Mapping) else []
    found = [
        o for o in inside if isinstance(o, Mapping) and isinstance(o.get("nodes"), pd.DataFrame)
    ]
    if len(found) != 1 or "node" not in found[0]["nodes"]:
        raise source.error(f"it holds {len(found)} cheddar communities. Save exactly one in it.")
    links = found[0].get("trophic.links")
    if not isinstance(links, pd.DataFrame):
        links = pd.DataFrame(columns=["resource", "consumer"])
    return found[0]["nodes"], links


def claims(source: Source) -> bool:
    """By the first bytes of any file that R saves."""
    return bool(re.match(rb"RD[XA][23]\n|X\n\0\0", source.data))


def read(source: Source, _: Request) -> Parts:
    """The community as a network. Its weight is biomass: body mass M times abundance N."""
    nodes, links = community(source)
    defaults = {"id": "node"}
    if all(name in nodes and nodes[name].dtype.kind in "iuf" for name in "MN"):
        nodes, defaults = (
            nodes.assign(biomass=nodes["M"] * nodes["N"]),
            defaults | {"weight": "biomass"},
        )
    edges, vertices = Table.of_frame(source.name, links), Table.of_frame(source.name, nodes)
    return Parts("rdata", edges, vertices, defaults=defaults)
