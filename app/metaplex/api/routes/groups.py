"""Which groups there are, and how sure each is."""

from functools import partial
from typing import Annotated, Any

from fastapi import APIRouter, Query

from metaplex.analysis.robustness import RobustnessPlan, robustness
from metaplex.api import replies
from metaplex.api.derivations import DerivationQuery
from metaplex.api.parameters import (
    JOB_RESPONSE,
    METAPLEX,
    Limit,
    Offset,
    Readable,
    Run,
    Seed,
    SelectionQuery,
    ServiceDependency,
)
from metaplex.centrality.ranking import CentralityQuery
from metaplex.errors import InputError
from metaplex.results import groups, overview, tables
from metaplex.results.assumptions import assumptions, assumptions_of

router = APIRouter(tags=["simplices"])


@router.get(
    METAPLEX + "/groups",
    response_model=replies.GroupPage,
    response_model_exclude_unset=True,
    responses=JOB_RESPONSE,
)
def list_groups(
    service: ServiceDependency,
    source: Readable,
    changes: DerivationQuery,
    selection: SelectionQuery,
    run: Run,
    whole: Annotated[
        bool, Query(description="List whole groups: each at its full size, whatever `max_dim` is.")
    ] = False,
    parts: Annotated[
        bool, Query(description="List every simplex of three or more, and not only the facets.")
    ] = False,
    seed: Seed = 0,
    member: Annotated[str, Query(description="Part of a member's id or label.")] = "",
    size: Annotated[int | None, Query(ge=3, le=10**9)] = None,
    v: Annotated[
        list[str] | None, Query(description="Only the groups that hold all these vertex ids.")
    ] = None,
    runs: Annotated[
        int | None,
        Query(ge=1, le=100_000, description="Add each group's robustness, from this many runs."),
    ] = None,
    noise: Annotated[
        float,
        Query(ge=0, le=5, description="With `runs`: the standard deviation of the log weight."),
    ] = 0.1,
    limit: Limit = 100,
    offset: Offset = 0,
) -> Any:
    """The groups (facets of three or more): the most probable or frequent, then the heaviest.

    With `whole` or `runs`, it can be sent as a job.
    """
    if whole and parts:
        raise InputError("Ask for either the whole groups or their parts. Leave one out.")
    group_filter = groups.GroupFilter(member, size, tuple(v or ()))
    search = group_filter if any(group_filter) else None
    head = service.catalogue.head(source)
    if isinstance(source, str) and not (whole or parts or runs or changes or search or selection):
        stored = service.catalogue.groups(source, limit, offset)
        return stored | {"assumptions": assumptions(head.summary)}

    def page(on_worker: bool) -> dict[str, Any]:
        scorer = service.scorer(source, changes, on_worker)
        complex_ = scorer.complex
        frame, total = groups.groups(complex_, limit, offset, search, whole, seed, selection, parts)
        if runs:
            # A POST to robustness with `dim` 0 has the same plan, and so shares its result.
            plan = RobustnessPlan(CentralityQuery("degree", 0), runs, noise, seed)
            found = service.catalogue.memo.get(
                (scorer.owner, plan), lambda: robustness(scorer, plan)
            )
            frame = groups.with_robustness(complex_, frame, found)
        listed = tables.page(tables.records(frame), total, limit, offset)
        return listed | {"assumptions": assumptions_of(complex_, head.summary)}

    if not (whole or runs):
        return page(on_worker=False)
    asked = (whole, parts, search, selection, seed, runs, noise, limit, offset)
    key = (head.build, changes, "groups", asked)
    return run.query("groups", partial(page, on_worker=True), key)


@router.get(METAPLEX + "/overview", response_model=replies.Overview)
def groups_overview(service: ServiceDependency, source: Readable, changes: DerivationQuery) -> Any:
    """How many groups there are, how many are proved, and their lowest probability."""
    scorer = service.scorer(source, changes)
    count = partial(overview.overview, scorer.complex)
    return service.jobs.run(count, key=(scorer.owner, "overview"))


@router.get(METAPLEX + "/rules", response_model=replies.Rules)
def rules_allowed(service: ServiceDependency, source: Readable) -> Any:
    """Which rules its data allows, and what the data lacks for each of the others."""
    scorer = service.catalogue.scorer(source)
    check = partial(overview.rules_allowed, scorer.complex)
    return {"rules": service.jobs.run(check, key=(scorer.owner, "rules"))}
