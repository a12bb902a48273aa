"""Write a complex in the Hypergraph Interchange Format."""

import json
from typing import Any, BinaryIO

import numpy as np
import pyarrow as pa

from metaplex.core.complex import Complex
from metaplex.writing.batches import TEXT, Batch, as_text, batches, joined
from metaplex.writing.recipe import KEY, recipe_of
from metaplex.writing.tables import in_json, write_list


def write(complex_: Complex, file: BinaryIO) -> None:
    """Every face is an edge. Weights are in `attrs` too, the only place where XGI looks."""
    network = complex_.network
    ids, labels, members = in_json(network.ids), in_json(network.labels), network.all_members()

    def weighed(batch: Batch) -> list[Any]:
        texts = {name: as_text(column) for name, column in batch.columns.items()}
        own = [part for name, text in texts.items() for part in (", ", f'"{name}": ', text)]
        label = [', "label": "', labels.take(batch.vertices[:, 0]), '"'] if batch.dim == 0 else []
        return [', "weight": ', texts["weight"], ', "attrs": {', *own[1:], *label]

    def nodes(batch: Batch) -> pa.Array:
        own = map(members.get, network.ids[batch.vertices[:, 0]])
        inside = pa.array((f', "members": {json.dumps(m)}' if m else "" for m in own), TEXT)
        return joined(
            ',\n{"node": "', ids.take(batch.vertices[:, 0]), '"', *weighed(batch), inside, "}}"
        )

    def edges(batch: Batch) -> pa.Array:
        return joined(',\n{"edge": ', _numbers(batch), *weighed(batch), "}}")

    def incidences(batch: Batch) -> pa.Array:
        edge = [',\n{"edge": ', _numbers(batch), ', "node": "']
        return joined(*(part for own in batch.vertices.T for part in (*edge, ids.take(own), '"}')))

    about = {"network-type": "asc", "metadata": {KEY: recipe_of(complex_)}}
    file.write(json.dumps(about)[:-1].encode())
    for entries, highest in ((nodes, 0), (edges, None), (incidences, None)):
        file.write(f',\n"{entries.__name__}": '.encode())
        write_list(map(entries, batches(complex_, highest)), file)
    file.write(b"}\n")


def _numbers(batch: Batch) -> pa.Array:
    return as_text(batch.first + np.arange(len(batch.vertices)))
