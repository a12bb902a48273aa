"""Where a figure's labels go. `web/labels.js` does the same on the page. It needs matplotlib."""

from typing import Any

import numpy as np
from matplotlib.artist import Artist
from matplotlib.collections import LineCollection

from metaplex.figures.spacing import ALWAYS_LABELLED, CROWDED, MAX_LABEL_LENGTH
from metaplex.runtime.arrays import Floats

_INK = "#22272e"
_MAX_LABELS = 50
_SMALLEST_FONT = 5
_SLANTS = [(0.5, 1), (1, 1), (1, 0.5)]
_SIDES = np.array(
    [(0, -1), (1, 0), (-1, 0), (0, 1)]
    + [(across * x, up * y) for x, y in _SLANTS for across in (1, -1) for up in (-1, 1)]
)
_DETOURS = np.arange(0, 120, 2)
"""How far from its disc a label may stand, in points. A line then joins the two."""


class Labels(Artist):
    """Labels the most important vertices, clear of the discs and of each other.

    Only when a figure is drawn is its size known, so this artist places the texts just before that.
    """

    zorder = 1.5

    def __init__(
        self, axes: Any, vertices: list[dict[str, Any]], points: Floats, radii: Floats
    ) -> None:
        super().__init__()
        self._points = points
        self._radii = radii
        self._order = np.argsort([-vertex["importance"] for vertex in vertices], kind="stable")
        self._texts = [
            axes.text(
                *points[vertex],
                _shortened(vertices[vertex]["label"]),
                color=_INK,
                ha="center",
                va="center",
                parse_math=False,  # A label may contain dollar signs.
                in_layout=False,
                bbox={"facecolor": "white", "alpha": 0.6, "lw": 0, "boxstyle": "round,pad=0.08"},
            )
            for vertex in self._order[:_MAX_LABELS]
        ]
        self._leaders = LineCollection([], colors=_INK, linewidths=0.4, zorder=2.5)
        axes.add_collection(self._leaders, autolim=False)
        self.set_in_layout(False)

    def draw(self, renderer: Any) -> None:
        """Move each text to a free place, or hide it."""
        axes: Any = self.axes
        point = renderer.points_to_pixels(1)
        to_data = axes.transData.inverted().transform
        centres = axes.transData.transform(self._points)
        origin, unit = axes.transData.transform([(0, 0), (1, 0)])
        scale = abs(unit[0] - origin[0])
        radii = scale * self._radii
        is_obstacle = radii > (2.5 * point if len(radii) > CROWDED else 0)
        discs = np.column_stack([centres, radii])[is_obstacle]
        font_scale = np.clip(scale / point / 0.6, 0.6, 1.2)
        taken = np.empty((0, 4))
        leaders = []
        for rank, (vertex, text) in enumerate(zip(self._order, self._texts, strict=False)):
            size = font_scale * (5.5 + 4 * radii[vertex] / radii.max())
            text.set(visible=True, size=max(size, _SMALLEST_FONT))
            half = text.get_window_extent(renderer).size / 2 + 0.8 * point
            detours = _DETOURS if rank < ALWAYS_LABELLED else _DETOURS[:1]
            places = _places(centres[vertex], radii[vertex] + point * (0.3 + detours), half)
            is_open = _is_inside(places, half, axes.bbox) & _misses_boxes(places, half, taken)
            free = np.flatnonzero(is_open)
            free = free[_misses_discs(places[free], half, discs)]
            if not len(free) and rank < ALWAYS_LABELLED:
                free = np.flatnonzero(is_open)
            if not len(free) or not axes.bbox.contains(*centres[vertex]):
                text.set_visible(False)
                continue
            place = places[free[0]]
            text.set_position(to_data(place))
            taken = np.vstack([taken, [*place, *half]])
            if detours[free[0] // len(_SIDES)] > 2:
                end = centres[vertex].clip(place - half, place + half)
                way = end - centres[vertex]
                start = centres[vertex] + way * radii[vertex] / np.hypot(*way)
                leaders.append(to_data([start, end]))
        self._leaders.set_segments(leaders)


def _shortened(label: str) -> str:
    label = " ".join(label.split())
    return label if len(label) <= MAX_LABEL_LENGTH else label[: MAX_LABEL_LENGTH - 1] + "…"


def _places(centre: Floats, distances: Floats, half: Floats) -> Floats:
    """Return the centres of boxes on each side of a point, at each distance, the nearest first."""
    directions = _SIDES / np.hypot(*_SIDES.T)[:, None]
    places: Floats = centre + distances[:, None, None] * directions + _SIDES * half
    return places.reshape(-1, 2)


def _is_inside(places: Floats, half: Floats, frame: Any) -> Any:
    return ((places - half >= frame.min) & (places + half <= frame.max)).all(axis=1)


def _misses_boxes(places: Floats, half: Floats, boxes: Floats) -> Any:
    """Each of `boxes` is a centre and half a size."""
    gaps = np.abs(places[:, None] - boxes[:, :2]) - half - boxes[:, 2:]
    return (gaps.max(axis=2) >= 0).all(axis=1)


def _misses_discs(places: Floats, half: Floats, discs: Floats) -> Any:
    """Each of `discs` is a centre and a radius."""
    gaps = (np.abs(places[:, None] - discs[:, :2]) - half).clip(min=0)
    return (np.hypot(gaps[..., 0], gaps[..., 1]) >= discs[:, 2]).all(axis=1)
