"""The paper's definitions, word for word, on sets and exact fractions. Shares no product code."""

from fractions import Fraction
from itertools import combinations, permutations
from math import inf

SUPPORT = {
    "mean": sum,
    "harmonic": lambda weights: len(weights) ** 2 / sum(1 / weight for weight in weights),
    "minimum": lambda weights: len(weights) * min(weights),
    "all": lambda weights: inf,
}


def boundary(simplex):
    return [simplex - {vertex} for vertex in simplex]


class Oracle:
    def __init__(self, weights, edges=(), given=None, links=None, rule="mean", factor=1):
        self.weight = {frozenset([vertex]): Fraction(weight) for vertex, weight in weights.items()}
        self.levels, self.fraction = [set(self.weight)], {}
        self.candidates, self.ties, self.theta = {}, {}, {}
        level = set(map(frozenset, edges))
        while True:
            size = len(self.levels) + 1
            if given is not None:
                level = {frozenset(face) for group in given for face in combinations(group, size)}
            elif size > 2:
                level = self._admit(weights, size, SUPPORT[rule], Fraction(factor))
            if not level:
                break
            self._spread(level, links if size == 2 else None)
        self.facets = {s for s in self.weight if not any(s < other for other in self.weight)}

    def _admit(self, vertices, size, support, factor):
        below = self.levels[-1]
        theta = factor * size * sum(self.weight[face] for face in below) / len(below)
        feasible = [
            simplex
            for simplex in map(frozenset, combinations(vertices, size))
            if all(face in below for face in boundary(simplex))
        ]
        held = {s: support([self.weight[face] for face in boundary(s)]) for s in feasible}
        self.candidates[size - 1], self.theta[size - 1] = len(feasible), theta
        self.ties[size - 1] = sum(value == theta for value in held.values())
        return {simplex for simplex in feasible if held[simplex] > theta}

    def _spread(self, level, links):
        for simplex in level:
            for face in boundary(simplex):
                parts = {s: Fraction(links[s] if links else 1) for s in level if face < s}
                self.fraction[face, simplex] = parts[simplex] / sum(parts.values())
            self.weight[simplex] = sum(
                self.fraction[face, simplex] * self.weight[face] for face in boundary(simplex)
            )
        self.levels.append(level)

    def share(self, face, simplex):
        if len(face) >= len(simplex):
            return Fraction(face == simplex)
        return sum(self.fraction[f, simplex] * self.share(face, f) for f in boundary(simplex))

    def strength(self, one, other):
        holding = [self.weight[facet] for facet in self.facets if one | other <= facet]
        return max(holding, default=0) if one != other else 0

    def ranked(self, dim):
        return self.levels[dim] - self.facets

    def costs(self, dim, alpha):
        return {
            (one, other): (strength * self.weight[other]) ** -alpha
            for one, other in permutations(self.ranked(dim), 2)
            if (strength := self.strength(one, other))
        }

    def distances(self, dim, alpha):
        nodes, found = self.ranked(dim), self.costs(dim, alpha)
        for via in nodes:
            for one, other in permutations(nodes - {via}, 2):
                through = found.get((one, via), inf) + found.get((via, other), inf)
                if through < found.get((one, other), inf):
                    found[one, other] = through
        return found

    def centrality(self, measure, dim, alpha):
        if measure == "degree":
            terms = {
                s: [p for t in self.levels[dim] if (p := self.strength(s, t) * self.weight[t])]
                for s in self.ranked(dim)
            }
            return {s: len(t) ** (1 - alpha) * float(sum(t)) ** alpha for s, t in terms.items()}
        found = self.distances(dim, alpha)
        rows = {s: [d for (one, _), d in found.items() if one == s] for s in self.ranked(dim)}
        if measure == "closeness":
            return {s: float(1 / sum(row)) for s, row in rows.items()}
        return {s: float(sum(1 / d for d in row)) for s, row in rows.items()}
