"""What the list of groups rests on: the rule's own premise, and what the build took for granted."""

from collections.abc import Mapping
from dataclasses import asdict
from typing import Any

from metaplex.core.complex import Complex
from metaplex.network import totals

_OF_WEIGHTS = ("unit_weights", "filled_weights")
_OF_MISSING_PAIRS = ("no_weak_pairs", "missing_pairs", "rounded_links")
_OF_TOTALS = (*totals.NOTICE_CODES, "unused_diagonal")
_OF_READING_COUNTS = ("merged_edges", *_OF_TOTALS)
_OF_EVENTS = ("event_column", "large_events")
_OF_INPUT = (*_OF_WEIGHTS, *_OF_READING_COUNTS, *_OF_EVENTS)
_OF_COUNTS = (
    *_OF_READING_COUNTS,
    *_OF_MISSING_PAIRS,
    *("link_measure", "trimmed_counts", "missing_totals", "no_lone_events"),
)
_NOTICE_CODES = {"counts": _OF_COUNTS, "observed": _OF_EVENTS, "all": ()}
_INDEPENDENT_EVENTS = (
    "A q-value assumes independent events of one kind. One meeting that was recorded many times "
    "makes it too small. The counts themselves are exact."
)


def assumptions(summary: Mapping[str, Any]) -> list[dict[str, str]]:
    """From a metaplex's summary, in the shape of its notices."""
    return [] if summary["given"] else _among(summary["notices"], summary["options"]["rule"])


def assumptions_of(complex_: Complex, stored: Mapping[str, Any]) -> list[dict[str, str]]:
    """The same for one that may be derived, and then lacks the `stored` notices on the input."""
    if complex_.network.groups is not None:
        return []
    notices = [notice for notice in stored["notices"] if notice["code"] in _OF_INPUT]
    notices += [notice for notice in map(asdict, complex_.notices) if notice not in notices]
    return _among(notices, complex_.options.rule)


def _among(notices: list[dict[str, str]], rule: str) -> list[dict[str, str]]:
    codes = _NOTICE_CODES.get(rule, _OF_WEIGHTS)
    found = [notice for notice in notices if notice["code"] in codes]
    if rule == "observed":
        found.insert(0, {"code": "independent_events", "message": _INDEPENDENT_EVENTS})
    if rule == "counts":
        found.insert(0, _premise_of_counts({notice["code"] for notice in found}))
    return found


def _premise_of_counts(codes: set[str]) -> dict[str, str]:
    message = "This assumes that the links come from shared events"
    if codes.isdisjoint(_OF_MISSING_PAIRS):
        message += ", and that a pair with no link never met"
    return {"code": "pair_counts", "message": f"{message}. A proof holds only if that is so."}
