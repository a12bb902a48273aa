"""Make an estimate's leading rows exact, since those are the ones that people read.

The best by either sum are searched from. Their errors show how far an estimate may fall short, and
whatever could then still lead is searched from in turn. This is evidence, and no proof.
"""

from collections.abc import Callable

import numpy as np

from metaplex.centrality.paths.lanes import WIDTH
from metaplex.centrality.paths.relaxation import NOISE
from metaplex.runtime.arrays import Floats, Ints

LEADERS = 100
_A_ROUND, _CHECKS_A_TARGET = 2 * WIDTH, 4


def made_exact(estimates: Floats, search: Callable[[Ints], Floats], sample: int) -> Floats:
    """Farness and harmonic sums, as rows, with the leaders' taken from `search`."""
    sums, exact = estimates.copy(), np.zeros(estimates.shape[1], bool)
    leaders, most = min(LEADERS, sample // 4 + 1, len(exact) - 1), _CHECKS_A_TARGET * sample
    orders = [np.argsort(own, kind="stable")[:most] for own in (sums[0], -sums[1])]

    def check(nodes: Ints) -> None:
        sums[:, nodes], exact[nodes] = search(nodes), True

    check(np.union1d(orders[0][:leaders], orders[1][:leaders]))
    for row, sign in ((0, -1), (1, 1)):
        order = orders[row]
        while True:
            unchecked, gains = order[~exact[order]], (sums[row] / estimates[row]) ** sign
            bar, margin = np.sort(sums[row, exact] ** sign)[-leaders], _margin(gains[exact])
            if not (hopeful := int((sums[row, unchecked] ** sign * margin > bar * NOISE).sum())):
                break
            check(unchecked[: min(-(-hopeful // _A_ROUND), 3) * _A_ROUND])
        # What still stands above the bar was overrated, as the checked ones before it had been.
        usual = min(np.median(gains[order[exact[order]]]), 1)
        sums[row, ~exact & (sums[row] ** sign >= bar)] *= usual**sign
    return sums


def _margin(gains: Floats) -> float:
    """By what factor a merit may exceed its estimate, going by those that were checked."""
    errors = np.log(gains)
    return float(np.exp(errors.max() + 2 * errors.std()))
