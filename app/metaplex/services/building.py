"""From a user's inputs and options to a complex."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from metaplex.core.assembly import assemble
from metaplex.core.complex import Complex
from metaplex.core.construction import construct
from metaplex.core.network import Notice
from metaplex.formats.reading import Inputs, read
from metaplex.options import BuildOptions, parse, split
from metaplex.settings import Settings


def build_complex(inputs: Inputs, options: Mapping[str, Any], settings: Settings) -> Complex:
    """Read, check and build. `options` holds any of `ReadOptions` and `BuildOptions`."""
    reading, building = split(options)
    custom = building.pop("rule") if callable(building.get("rule")) else None
    proportional = parse(BuildOptions, building).contribution == "proportional"
    draft = read(inputs, reading, settings.metaplex_max_input_mb << 20, proportional)
    limit = {"max_simplices": settings.metaplex_max_simplices}
    settled = parse(BuildOptions, draft.options | limit | building)
    complex_ = construct(assemble(draft, settled), settled, custom)
    if draft.counts not in (None, [len(level) for level in complex_.levels]):
        message = (
            f"The export had {draft.counts} simplices by dimension. It was built anew from its "
            "vertices, edges and options, which have changed."
        )
        return replace(complex_, notices=(*complex_.notices, Notice("rebuilt", message)))
    return complex_
