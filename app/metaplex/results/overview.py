"""The groups in a few figures, and the rules that a metaplex's data allows."""

from dataclasses import asdict
from typing import Any

from metaplex.core.complex import Complex, Evidence
from metaplex.core.groups import best_first
from metaplex.errors import InputError
from metaplex.network import unused_links
from metaplex.network.network import Network
from metaplex.options import BuildOptions, revised
from metaplex.registry import RULES
from metaplex.rules.counts.validation import interpret
from metaplex.rules.listing import listed_groups


def overview(complex_: Complex) -> dict[str, Any]:
    """How many groups there are and, under counts, how sure they are."""
    found: dict[str, Any] = {"proved": None, "least_probability": None}
    if not complex_.evidence_columns:
        return found | {"groups": len(best_first(complex_).rows)}
    _, weights, evidence = listed_groups(complex_)
    found["groups"] = len(weights)
    if isinstance(evidence, Evidence):
        found["proved"] = int((evidence.at_least > 0).sum())
        if len(weights):
            found["least_probability"] = float(evidence.probability.min())
    return found


def rules_allowed(complex_: Complex) -> list[dict[str, Any]]:
    """For each rule, what the data lacks for deriving with it: None if nothing."""
    return [{"rule": rule, "needs": _needs(complex_, rule)} for rule in RULES]


def _needs(complex_: Complex, rule: str) -> str | None:
    network = complex_.network
    if RULES[rule].reads_events:
        return None if network.events is not None else "events"
    if rule == complex_.options.rule:
        return None
    if network.groups is not None:
        return "edges"
    if RULES[rule].reads_links and network.events is None:
        options = revised(asdict(complex_.options), {"rule": rule})
        return None if _has_counts(network, options) else "counts"
    return None


def _has_counts(network: Network, options: BuildOptions) -> bool:
    if network.has_unused_links:
        network = unused_links.in_use(network, True)
    try:
        interpret(network, options)
    except InputError:
        return False
    return True
