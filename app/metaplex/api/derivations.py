"""The query parameters that derive a changed metaplex in memory, to answer one request."""

from typing import Annotated

from fastapi import Depends, Query

from metaplex.analysis.derivation import DerivationKey
from metaplex.errors import InputError, quoted
from metaplex.options import LinkMeasure, Rule

_OPTION = "Answer for a metaplex derived with this value of the build option. Nothing is stored."


async def _derivation_key(
    rule: Annotated[
        Rule | None,
        Query(description="Answer for a metaplex derived with this rule. Nothing is stored."),
    ] = None,
    theta_factor: Annotated[float | None, Query(ge=0, le=1e6, description=_OPTION)] = None,
    min_probability: Annotated[float | None, Query(ge=0, le=1, description=_OPTION)] = None,
    strictness: Annotated[float | None, Query(ge=-1, le=1, description=_OPTION)] = None,
    min_count: Annotated[int | None, Query(ge=1, le=10**12, description=_OPTION)] = None,
    link_measure: Annotated[LinkMeasure | None, Query(description=_OPTION)] = None,
    listed_from: Annotated[int | None, Query(ge=1, le=10**12, description=_OPTION)] = None,
    without: Annotated[
        list[str] | None, Query(description="Derive one without the vertex of this id.")
    ] = None,
    weigh: Annotated[
        list[str] | None, Query(description="Derive one with this new weight: `ID=WEIGHT`.")
    ] = None,
) -> DerivationKey:
    weights = tuple(map(_parse_weight, weigh or ()))
    return DerivationKey(
        rule,
        theta_factor,
        min_probability,
        tuple(without or ()),
        weights,
        link_measure,
        listed_from,
        min_count,
        strictness,
    )


def _parse_weight(text: str) -> tuple[str, float]:
    vertex, _, weight = text.rpartition("=")
    try:
        return vertex, float(weight)
    except ValueError:
        raise InputError(f"weigh takes ID=NUMBER, not {quoted(text)}.") from None


DerivationQuery = Annotated[DerivationKey, Depends(_derivation_key)]
