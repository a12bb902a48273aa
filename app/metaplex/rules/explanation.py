"""Why a set of vertices is a simplex, or is not."""

from typing import Any

import numpy as np

from metaplex.core import composition
from metaplex.core.complex import EVIDENCE_COLUMNS, Complex, locate
from metaplex.errors import InputError, braced
from metaplex.rules.construction import rule_of
from metaplex.rules.given import GIVEN
from metaplex.runtime.arrays import Ints

MOST_COFACES = 100
_MOST_VERTICES = 100
_FIGURES = ("boundary_weight", "support", "threshold", "margin", "weight", "facet")
"""Every explanation has these keys. Those that do not apply are None."""


def explain(complex_: Complex, vertex_ids: Any) -> dict[str, Any]:
    """Everything that decided whether a vertex set was admitted, with the reason in words."""
    vertices = complex_.network.find(vertex_ids)
    if len(vertices) > _MOST_VERTICES:
        raise InputError(f"Name at most {_MOST_VERTICES} vertices; no simplex has more.")
    dim = len(vertices) - 1
    row = int(locate(complex_.levels, vertices[None])[0])
    boundary, missing_faces = _faces(complex_, vertices)
    explanation: dict[str, Any] = {
        **complex_.ids_and_labels(vertices),
        "dim": dim,
        "admitted": row >= 0,
        "status": "",
        "reason": "",
        "boundary": boundary,
        "missing_faces": missing_faces,
        **dict.fromkeys([*_FIGURES, *EVIDENCE_COLUMNS, "events", "upper_degree"]),
        "cofaces": [],
        "holds": [],
    }
    if dim > 0 and not missing_faces:
        explanation["boundary_weight"] = sum(face["weight"] for face in boundary)
    explanation |= rule_of(complex_).facts(complex_, vertices)
    explanation |= _verdict(complex_, vertices, row, missing_faces)
    if row >= 0:
        explanation |= _place_in_complex(complex_, dim, row)
        fractions = complex_.levels[dim].fractions[row].tolist()
        for face, fraction in zip(boundary, fractions, strict=True):
            face["fraction"] = fraction
            face["contribution"] = fraction * face["weight"]
    return explanation


def _faces(complex_: Complex, vertices: Ints) -> tuple[list[dict[str, Any]], list[dict[str, Any]]]:
    """The boundary faces that are simplices, with their weights, and those that are not."""
    dim = len(vertices) - 1
    if dim == 0:
        return [], []
    faces = np.array([np.delete(vertices, k) for k in range(dim + 1)])
    present, missing = [], []
    for face, row in zip(faces, locate(complex_.levels, faces), strict=True):
        names = complex_.ids_and_labels(face)
        if row >= 0:
            present.append(names | {"weight": float(complex_.levels[dim - 1].weights[row])})
        else:
            missing.append(names)
    return present, missing


def _verdict(
    complex_: Complex, vertices: Ints, row: int, missing_faces: list[dict[str, Any]]
) -> dict[str, Any]:
    """The status and the reason. The rule is asked only about sets that were candidates."""
    dim = len(vertices) - 1
    rule = rule_of(complex_)
    if dim > max(1, complex_.dim) and (verdict := rule.verdict_above(complex_, vertices)):
        return verdict
    if missing_faces:
        face = braced(missing_faces[0]["labels"])
        reason = f"It was not considered, because its part {face} is not in the metaplex."
        if len(missing_faces) > 1:
            reason += f" In all, {len(missing_faces)} of its {dim + 1} largest parts are missing."
        return {"status": "missing_face", "reason": reason}
    if row < 0 and dim > complex_.options.highest_dim:
        return _not_reached(complex_.options.highest_dim)
    if dim < 2 or rule is GIVEN:
        return rule.verdict_of_edge(complex_, vertices, row)
    if dim not in complex_.outcomes:
        return _not_reached(dim - 1)
    return rule.verdict(complex_, vertices, row)


def _not_reached(highest_dim: int) -> dict[str, Any]:
    reason = (
        f"It was not considered, because the build stopped at sets of {highest_dim + 1}. "
        "A higher max_dim goes further."
    )
    return {"status": "above_max_dim", "reason": reason}


def _place_in_complex(complex_: Complex, dim: int, row: int) -> dict[str, Any]:
    """A simplex's weight, its heaviest cofaces, and the vertices whose weight it holds."""
    network = complex_.network
    upper_degree = int(complex_.upper_degrees[dim][row])
    origins = composition.downward(complex_, dim, row, 0)
    return {
        "weight": float(complex_.levels[dim].weights[row]),
        "facet": upper_degree == 0,
        "upper_degree": upper_degree,
        "cofaces": _heaviest_cofaces(complex_, dim, row) if upper_degree else [],
        "holds": [
            {
                "vertex": network.ids[vertex],
                "label": network.labels[vertex],
                "share": float(share),
                "amount": float(share * network.weights[vertex]),
            }
            for vertex, share in zip(origins.rows, origins.shares, strict=True)
        ],
    }


def _heaviest_cofaces(complex_: Complex, dim: int, row: int) -> list[dict[str, Any]]:
    above = complex_.levels[dim + 1]
    cofaces = np.flatnonzero(above.faces.ravel() == row) // (dim + 2)
    heaviest = cofaces[np.argsort(-above.weights[cofaces], kind="stable")[:MOST_COFACES]]
    return [
        complex_.ids_and_labels(above.vertices[coface]) | {"weight": float(above.weights[coface])}
        for coface in heaviest
    ]
