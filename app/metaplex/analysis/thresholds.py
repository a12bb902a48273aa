"""How a metaplex follows its rule's threshold: a sweep of builds, and a quick curve."""

from collections.abc import Sequence
from dataclasses import asdict
from typing import Any

from metaplex.analysis.evaluation import KnownGroups, dims_to_report, score, simplex_count
from metaplex.core.complex import Complex
from metaplex.errors import InputError, LimitError
from metaplex.network.notice import Notice
from metaplex.options import BuildOptions, parse
from metaplex.rules.construction import construct, rule_of
from metaplex.rules.counts.admission import moved_cut, usual_cuts
from metaplex.rules.rule import Threshold
from metaplex.runtime.progress import watching, within

_FEW_CANDIDATES = 30_000
"""With so few candidate triangles, the curve can afford some whole builds."""
_MOST_SIMPLICES = 200_000
_BUILT_EVERY = 4
_STRICTNESS = tuple(step / 20 for step in range(-20, 21))


def sweep(
    complex_: Complex, values: Sequence[float] | None, groups: Sequence[Sequence[Any]] | None
) -> dict[str, Any]:
    """Counts, and scores if groups are known, for each dimension at each threshold."""
    threshold = _threshold_of(complex_)
    if values is None:
        values = threshold.sweep_values
    known = None if groups is None else KnownGroups(complex_, groups)
    notices = list(known.notices) if known else []
    rows = []
    for done, value in enumerate(values):
        with watching(within("Sweeping", done, len(values))):
            try:
                built = _rebuilt(complex_, {threshold.option: value})
            except LimitError as error:
                message = f"Left out the {threshold.column} {value:g}. {error}"
                notices.append(Notice(error.code, message))
                continue
            for dim in dims_to_report(built, known):
                row = {
                    threshold.column: getattr(built.options, threshold.option),
                    "dim": dim,
                    "simplices": simplex_count(built, dim),
                    "candidates": _candidate_count(built, dim),
                }
                if known:
                    row |= score(built, dim, known.true_sets(dim))
                rows.append(row)
    return {"rows": rows, "notices": [asdict(notice) for notice in notices]}


def curve(complex_: Complex, by_strictness: bool = False) -> dict[str, Any]:
    """The triangles at each threshold, quickly enough to draw beside a slider.

    Larger simplices take a build, so they are counted at some thresholds, if that is cheap.
    """
    threshold = _threshold_of(complex_)
    values = cuts = threshold.curve_values
    option = threshold.option
    if by_strictness and option == "min_probability":
        option, values = "strictness", _STRICTNESS
        usual = usual_cuts(complex_.network, complex_.options).by_dim.get(2, 1.0)
        cuts = tuple(moved_cut(usual, value) for value in values)
    triangles = rule_of(complex_).triangles_admitted(complex_, cuts)
    rows: list[dict[str, Any]] = [
        {"at": value, "triangles": count, "larger": None}
        for value, count in zip(values, triangles, strict=True)
    ]
    candidates = _candidate_count(complex_, 2)
    if candidates <= _FEW_CANDIDATES:
        for row in rows[::-_BUILT_EVERY]:
            changes = {option: row["at"], "max_simplices": _MOST_SIMPLICES}
            try:
                built = _rebuilt(complex_, changes)
            except LimitError:
                break
            row["larger"] = sum(map(len, built.levels[3:]))
    return {"option": option, "candidates": candidates, "rows": rows}


def _threshold_of(complex_: Complex) -> Threshold:
    threshold = rule_of(complex_).threshold
    if threshold is None:
        raise InputError(
            "This metaplex has no threshold to move. Build it from edges, with a rule."
        )
    return threshold


def _rebuilt(complex_: Complex, changes: dict[str, Any]) -> Complex:
    options = parse(BuildOptions, asdict(complex_.options) | changes)
    return construct(complex_.network, options, complex_.custom_rule)


def _candidate_count(complex_: Complex, dim: int) -> int:
    return complex_.outcomes[dim].candidates if dim in complex_.outcomes else 0
