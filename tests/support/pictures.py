"""Networks to draw, and what any picture of them must meet."""

from collections import Counter
from itertools import combinations
from pathlib import Path
from typing import NamedTuple

import networkx as nx
import numpy as np
import pandas as pd

SEEDS = Path(__file__).parents[2] / "seed"
NETWORKS = ("les-miserables", "tuesday-lake", "coauthors", "world-borders")


class Case(NamedTuple):
    edges: list
    vertices: pd.DataFrame | None
    """With the columns id, label and weight."""
    rule: str

    def body(self):
        if self.vertices is None:
            return {"edges": self.edges}
        return {"edges": self.edges, "vertices": self.vertices.to_dict("records")}

    def importance(self):
        """By label: the weight, or else the sum of the link weights."""
        if self.vertices is not None:
            return dict(zip(self.vertices["label"], self.vertices["weight"], strict=True))
        strengths = Counter()
        for one, other, count in self.edges:
            strengths.update({one: count, other: count})
        return strengths


def case(name, request):
    """One of NETWORKS. Les Misérables comes with NetworkX, and the borders are shipped."""
    if name == "les-miserables":
        edges = nx.les_miserables_graph().edges(data="weight")
        return Case([list(edge) for edge in edges], None, "counts")
    if name == "coauthors":
        stem = request.getfixturevalue("data") / "samples/vosviewer-coauthors"
        edges = pd.read_table(next(stem.glob("*_network.txt")), header=None)
        vertices = pd.read_table(next(stem.glob("*_map.txt")))
        return _case(edges, vertices[["id", "label", "weight<Documents>"]], "counts")
    if name == "tuesday-lake":
        folder, weight = request.getfixturevalue("data") / name, "biomass"
    else:
        folder, weight = SEEDS / name, "population"
    edges = pd.read_csv(folder / "edges.csv", keep_default_na=False)
    vertices = pd.read_csv(folder / "vertices.csv", keep_default_na=False)
    return _case(edges.iloc[:, :2], vertices[["id", "label", weight]], "mean")


def _case(edges, vertices, rule):
    return Case(
        edges.to_numpy().tolist(), vertices.set_axis(["id", "label", "weight"], axis=1), rule
    )


def overlaps(discs, boxes):
    """What overlaps among discs (x, y, radius) and, by text, boxes (left, top, right, bottom)."""
    discs = np.array(discs)
    centres, radii = discs[:, :2], discs[:, 2]
    distances = np.linalg.norm(centres[:, None] - centres, axis=2)
    found = np.argwhere(np.triu(distances < radii[:, None] + radii, 1)).tolist()
    for text, box in boxes.items():
        nearest = centres.clip(box[:2], box[2:])
        if (np.linalg.norm(centres - nearest, axis=1) < radii).any():
            found.append([text, "a disc"])
    for (text, one), (other_text, other) in combinations(boxes.items(), 2):
        if (np.maximum(one[:2], other[:2]) < np.minimum(one[2:], other[2:])).all():
            found.append([text, other_text])
    return found


def assert_legible(discs, boxes, importance):
    """Nothing overlaps, and the ten most important vertices are labelled. A tie may go either way."""
    assert len(discs) == len(importance)
    assert overlaps(discs, boxes) == []
    labelled = sorted((importance[text] for text in boxes if text in importance), reverse=True)
    assert labelled[:10] == sorted(importance.values(), reverse=True)[:10]
