"""One picture on matplotlib axes, as the explorer draws it. This module needs matplotlib."""

from collections import Counter
from typing import Any

import numpy as np
from matplotlib.collections import EllipseCollection, LineCollection, PolyCollection
from matplotlib.colors import to_rgba, to_rgba_array
from matplotlib.lines import Line2D
from matplotlib.patches import Patch
from scipy.spatial import ConvexHull

from metaplex.figures.communities import GREY, PALETTE
from metaplex.figures.labels import Labels
from metaplex.runtime.arrays import Floats

_MARGIN = 28
_CIRCLE = np.exp(2j * np.pi * np.arange(32) / 32)
_DASHES = (0, (4, 2.5))
_GROUP_KEYS = {
    "proved": "proved group",
    "estimated": "estimated group",
    "observed": "observed group",
    "admitted": "admitted group",
}


class Panel:
    """Draws what `skeleton` returns. Discs are sized in data units, so they never overlap."""

    def __init__(self, axes: Any, drawing: dict[str, Any]) -> None:
        self._axes = axes
        self._drawing = drawing
        vertices = drawing["vertices"]
        self._points = np.array([(vertex["x"], -vertex["y"]) for vertex in vertices])
        self._radii = np.array([vertex["radius"] for vertex in vertices])
        self._colours = np.array([drawing["colours"][vertex["community"]] for vertex in vertices])

    def draw_clique_complex(self) -> None:
        """Draw every triangle of the graph, whether it was admitted or not."""
        triangles = self._drawing["triangles"] + self._drawing["rejected"]
        outlines = [self._points[triangle] for triangle in triangles]
        colours = [self._main_colour(triangle) for triangle in triangles]
        fills = list(map(to_rgba, colours, _fill_opacities(self._depths(triangles))))
        self._draw(PolyCollection(outlines, facecolors=fills, linewidths=0, zorder=0))

    def draw_metaplex(self) -> None:
        """Draw each group as one hull, dashed if it is only estimated, and the legend."""
        hulls = self._drawing["hulls"]
        outlines = [self._outline(hull["members"], rank) for rank, hull in enumerate(hulls)]
        colours = [self._main_colour(hull["members"]) for hull in hulls]
        is_sure = [hull["status"] != "estimated" for hull in hulls]
        depths = self._depths([hull["members"] for hull in hulls])
        opacities = _fill_opacities(depths) * np.where(is_sure, 1, 0.4)
        self._draw(
            PolyCollection(
                outlines,
                facecolors=list(map(to_rgba, colours, opacities)),
                edgecolors=list(map(to_rgba, colours, (1.5 * depths**-0.7).clip(0.1, 0.8))),
                linestyles=["solid" if sure else _DASHES for sure in is_sure] or "solid",
                linewidths=0.6,
                zorder=0,
            )
        )
        self._add_legend()

    def _draw(self, groups: PolyCollection) -> None:
        axes = self._axes
        diameters = 2 * self._radii
        discs = EllipseCollection(
            diameters,
            diameters,
            0,
            units="xy",
            offsets=self._points,
            offset_transform=axes.transData,
            facecolors=self._colours,
            edgecolors="white",
            linewidths=(self._radii / 6).clip(max=0.6),
            zorder=2,
        )
        for collection in (self._edges(), groups, discs):
            axes.add_collection(collection, autolim=False)
        low = (self._points - self._radii[:, None]).min(axis=0) - _MARGIN
        high = (self._points + self._radii[:, None]).max(axis=0) + _MARGIN
        # A network of one or two vertices is not blown up to fill the axes.
        spare = (np.array([600, 400]) - (high - low)).clip(min=0) / 2
        low, high = low - spare, high + spare
        axes.set(xlim=(low[0], high[0]), ylim=(low[1], high[1]), aspect="equal")
        axes.set_axis_off()
        axes.add_artist(Labels(axes, self._drawing["vertices"], self._points, self._radii))

    def _edges(self) -> LineCollection:
        edges = np.array(self._drawing["edges"], int).reshape(-1, 2)
        weights = np.array(self._drawing["link_weights"] or np.ones(len(edges)))
        thinnest = float(np.clip(12 / np.sqrt(len(edges) + 1), 0.15, 0.6))
        widths = np.full(len(edges), thinnest)
        if len(edges) and np.ptp(weights) > 0:
            widths *= 0.7 + 6 * ((weights - weights.min()) / np.ptp(weights)) ** 0.7
        crowding = max(1, len(edges) / 700, len(edges) / len(self._points))
        opacity = float(np.clip(0.9 / np.sqrt(crowding), 0.2, 0.45))
        one, other = self._colours[edges.T]
        colours = to_rgba_array(np.where(one == other, one, GREY).tolist(), opacity)
        return LineCollection(
            list(self._points[edges]), colors=colours, linewidths=widths, zorder=1
        )

    def _outline(self, members: list[int], rank: int) -> Floats:
        """Return the convex hull of some discs. The gap varies, to part hulls that share one."""
        gap = min(1, float(np.median(self._radii)) / 4) * (2.5 + 1.5 * (rank % 3))
        rims = (self._radii[members, None] + gap) * _CIRCLE
        corners = self._points[members, None] + np.stack([rims.real, rims.imag], axis=-1)
        corners = corners.reshape(-1, 2)
        outline: Floats = corners[ConvexHull(corners).vertices]
        return outline

    def _main_colour(self, members: list[int]) -> str:
        return str(Counter(self._colours[members].tolist()).most_common(1)[0][0])

    def _depths(self, groups: list[list[int]]) -> Floats:
        """Return how many groups hold each group's members, on geometric average.

        Where many shapes overlap, each is made paler, so that what lies under them still shows.
        """
        members = np.array([member for group in groups for member in group], int)
        logs = np.log(np.bincount(members).clip(min=1))
        return np.exp([logs[group].mean() for group in groups])

    def _add_legend(self) -> None:
        drawing = self._drawing
        disc = f"size: {drawing['sized_by']}; colour: community"
        keys: list[Any] = [Line2D([], [], marker="o", linestyle="", color=PALETTE[0], label=disc)]
        if len(set(drawing["link_weights"] or ())) > 1:
            keys.append(Line2D([], [], color=GREY, linewidth=2, label="width: link weight"))
        statuses = {hull["status"] for hull in drawing["hulls"]}
        for status in sorted(statuses, key=list(_GROUP_KEYS).index):
            is_sure = status != "estimated"
            keys.append(
                Patch(
                    facecolor=to_rgba(GREY, 0.3 if is_sure else 0.1),
                    edgecolor="#59636e",
                    linestyle="solid" if is_sure else _DASHES,
                    label=_GROUP_KEYS[status],
                )
            )
        place = {"loc": "upper center", "bbox_to_anchor": (0.5, 0), "borderaxespad": 0}
        self._axes.legend(handles=keys, ncols=2, frameon=False, fontsize=8, **place)


def _fill_opacities(depths: Floats) -> Floats:
    return (0.25 / depths).clip(0.01, 0.16)
