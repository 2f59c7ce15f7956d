"""The places at which a wall's limits are sought.

Light varies slowly within a picture, so a lattice will do there. But black jumps and the blend
sets in at each picture's edge, so the limits mostly lie just inside or outside an edge, and above
all at the corners where edges meet.
"""

from collections.abc import Iterator, Sequence

import numpy as np

from tilegamut.common.arrays import Floats
from tilegamut.common.grids import nodes
from tilegamut.model.field import Field
from tilegamut.model.layout.blend import Blend

# How far beside an edge a probe lies, in pictures: half a pixel of HD. Slivers that are thinner
# than this come from rounded coordinates, and do not count.
BESIDE = 2.5e-4
LATTICE_STEPS = 16
EDGE_STEPS = 32

_FINE_STEPS = 64  # for masks and dense fields
_FRAME_STEPS = 256  # no crossings are sought on the edge of a trimmed rim
_LEAST_SINE = 0.02  # edges that meet at a finer angle have no corner to speak of
_QUADRANTS = np.array([[1.0, 1], [1, -1], [-1, 1], [-1, -1]])
_WALL_OUTLINE = np.array([[[0.0, 0], [1, 0]], [[0, 1], [1, 1]], [[0, 0], [0, 1]], [[1, 0], [1, 1]]])


def probes(blend: Blend, fields: Sequence[Field | None]) -> Floats:
    """Places on the wall, shape (m, 2)."""
    layout = blend.layout
    is_fine = layout.masks or any(one and max(one.gains.shape) > EDGE_STEPS + 1 for one in fields)
    steps = _FINE_STEPS if layout.masks else LATTICE_STEPS
    lattice = nodes(steps + 1, steps + 1)[1:-1, 1:-1].reshape(-1, 2)
    if layout.trim:
        lattice = np.vstack([lattice, _frame(layout.trim + BESIDE)])
    inner = [
        layout.to_wall(index, np.vstack([lattice, *_extremes(field)]) if field else lattice)
        for index, field in enumerate(fields)
    ]

    # Distances are taken where a step across is as long as a step down.
    scale = np.array([layout.aspect, 1])
    outlines = [picture.outline() * scale for picture in layout.pictures]
    sizes = (np.ptp(layout.bounds, axis=1) * scale).max(axis=1)
    rim = _WALL_OUTLINE[: 2 if layout.ring else 4] * scale
    pieces = np.concatenate([*outlines, rim])
    piece_sizes = np.repeat([*sizes, np.median(sizes)], [*map(len, outlines), len(rim)])
    beside = _beside_edges(pieces, piece_sizes, _FINE_STEPS if is_fine else EDGE_STEPS)
    corners = [
        _around_crossings(outlines[index], others, size)
        for index, others, size in _meeting(blend, outlines, sizes, rim)
    ]
    places: Floats = np.concatenate([*inner, np.concatenate([beside, *corners]) / scale])
    if layout.ring:
        places[:, 0] %= 1
    across, down = places.T
    return places.compress((across > 0) & (across < 1) & (down > 0) & (down < 1), axis=0)


def _frame(inset: float) -> Floats:
    """Places all round a picture, this far inside it."""
    along = np.linspace(inset, 1 - inset, _FRAME_STEPS + 1)
    rows = np.stack(np.meshgrid(along, along[[0, -1]]), axis=-1).reshape(-1, 2)
    return np.vstack([rows, rows[:, ::-1]])


def _extremes(field: Field) -> Iterator[Floats]:
    """The nodes at which a channel is dimmer, or black brighter, than at the four beside it."""
    for grid in (field.gains, -(field.gains if field.blacks is None else field.blacks)):
        values = np.ascontiguousarray(grid.transpose(2, 0, 1))
        _, rows, columns = values.shape
        lowest = np.ones(values.shape, dtype=bool)
        for turned, mask in ((values, lowest), (values.swapaxes(1, 2), lowest.swapaxes(1, 2))):
            falls = turned[:, 1:] < turned[:, :-1]
            mask[:, 1:] &= falls
            mask[:, :-1] &= ~falls
        row, column = np.divmod(np.flatnonzero(lowest) % (rows * columns), columns)
        yield np.array([column / (columns - 1), row / (rows - 1)]).T.clip(BESIDE, 1 - BESIDE)


def _beside_edges(pieces: Floats, sizes: Floats, steps: int) -> Floats:
    spans = pieces[:, 1] - pieces[:, 0]
    lengths = np.hypot(*spans.T)
    along = spans * (BESIDE * sizes / np.maximum(lengths, 1e-300))[:, None]
    aside = along[:, ::-1] * [1, -1]
    counts = (np.minimum(lengths / sizes, 1e3) * steps).astype(np.intp)
    piece = np.repeat(np.arange(len(pieces)), counts)
    shares = (np.arange(len(piece)) - (np.cumsum(counts) - counts)[piece] + 1) / (counts + 1)[piece]
    middles = pieces[piece, 0] + shares[:, None] * spans[piece]
    ends = pieces[:, :, None] + (_QUADRANTS @ np.stack([2 * along, aside], axis=1))[:, None]
    return np.concatenate([middles + aside[piece], middles - aside[piece], ends.reshape(-1, 2)])


def _meeting(
    blend: Blend, outlines: list[Floats], sizes: Floats, rim: Floats
) -> Iterator[tuple[int, Floats, float]]:
    """For each picture, the pieces of later ones that may cross its own, and the largest's size."""
    layout = blend.layout
    turns = [[turn * layout.aspect, 0] for turn in (-1, 0, 1)]
    for index, own in enumerate(outlines):
        later = [other for other in blend.neighbours(index) if other > index]
        others = np.concatenate([rim, *(outlines[other] for other in later)])
        if layout.ring:
            others = np.concatenate([others + turn for turn in turns])
        if len(own) > len(_WALL_OUTLINE):
            low, high = own.min(axis=(0, 1)), own.max(axis=(0, 1))
            others = others[
                ((others.max(axis=1) >= low) & (others.min(axis=1) <= high)).all(axis=1)
            ]
        yield index, others, sizes[[index, *later]].max()


def _around_crossings(own: Floats, others: Floats, size: float) -> Floats:
    # As complex numbers, the cross product of a and b is the imaginary part of conj(a)·b.
    (start, end), (other_start, other_end) = (
        each.view(complex)[..., 0].T for each in (own, others)
    )
    span, other_span = (end - start)[:, None], other_end - other_start
    gap, cross = (other_start - start[:, None]).conj(), (span.conj() * other_span).imag
    cross[np.abs(cross) <= _LEAST_SINE * np.abs(span) * np.abs(other_span)] = np.nan
    share, other_share = (gap * other_span).imag / cross, (gap * span).imag / cross
    first, second = np.nonzero(np.maximum(np.abs(share - 0.5), np.abs(other_share - 0.5)) <= 0.5)
    span, other_span = span[first, 0], other_span[second]
    ways = np.array([span * np.abs(other_span), other_span * np.abs(span)]) / cross[first, second]
    found = start[first] + share[first, second] * span + BESIDE * size * (_QUADRANTS @ ways)
    return np.asarray(found.reshape(-1, 1).view(np.float64))
