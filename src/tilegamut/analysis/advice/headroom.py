"""How far each device is from limiting white, black and each primary."""

import numpy as np

from tilegamut.analysis.advice.advice import ASPECTS
from tilegamut.common.arrays import Floats
from tilegamut.common.chunks import map_chunks
from tilegamut.model.gamut import Gamut
from tilegamut.model.stages import Boost
from tilegamut.problem.boosts import drift_in_drive
from tilegamut.problem.options import Options
from tilegamut.problem.room.tightest import Place, tightest_place
from tilegamut.problem.samples import Samples
from tilegamut.result import Result


def headroom(samples: Samples, gamut: Gamut, white: Floats) -> dict[str, Floats]:
    """Return a share for each device under each of `ASPECTS`, as `Advice.headroom` defines it."""
    corners = gamut.corners
    shares = np.empty((len(ASPECTS), len(samples)))

    def fill(piece: slice) -> None:
        whole = piece.stop - piece.start == len(samples)
        rows, owners = (
            samples if whole else samples.subset(np.arange(piece.start, piece.stop))
        ).slabs()
        firsts = np.flatnonzero(np.diff(owners, prepend=-1))
        of_slabs = _white_room(rows, white), _black_room(rows, corners[0])
        for aspect, room in enumerate(of_slabs):
            shares[aspect, piece.start + owners[firsts]] = np.minimum.reduceat(room, firsts)
        # A secondary is white minus the opposite primary, so either one stops that primary.
        for primary in (1, 2, 3):
            shares[1 + primary, piece] = -samples.excess_in(piece, corners[primary:7:3])

    list(map_chunks(fill, len(samples), samples.threads))
    return dict(zip(ASPECTS, shares + 0.0, strict=True))


def limiting_place(result: Result, position: int, aspect: str) -> Place:
    """Where on a wall with maps a device has least headroom for one of `ASPECTS`."""
    corners, primary = result.gamut.corners, ASPECTS.index(aspect) - 1
    colours = corners[primary:7:3] if primary > 0 else corners[[primary]]
    return tightest_place(result.room, position, colours, result.lift_black)


def boosted_white_room(own: Gamut, boost: Boost, white: Floats, options: Options) -> float:
    """The share by which a device could dim and, with all its boost, still show this white."""
    to_drive, drift = np.linalg.inv(own.edges), drift_in_drive(own, options.margin)
    black, lit = own.black @ to_drive * options.lift_black, white @ to_drive
    scales = np.linspace(0, (1 + boost.extra.max() + black.max()) / lit.max(), 4096)[1:]
    scales = np.union1d(scales, 1.0)[:, None]
    least, most = (scales * lit / factor - black for factor in (1 + drift, 1 - drift))
    shown = (most <= boost.ceilings(least) + 1e-8).all(axis=1)
    # A tinted shared boost can lead to this white round dimmer ones that the device lacks.
    shown[scales[:, 0] < 1] |= shown[scales[:, 0] == 1]
    reached = np.logical_and.accumulate(shown)
    return float(1 - 1 / scales[reached].max(initial=scales[0, 0]))


def _white_room(rows: Floats, white: Floats) -> Floats:
    """The share by which each slab could shrink towards the origin and still hold white."""
    slopes, offsets = rows[:, :3] @ white, rows[:, 3]
    reach = np.where(slopes > 0, 1 - offsets, offsets)
    # Where white heads away from the slab, no scaling helps, and the shortfall stays in drive.
    return np.asarray((reach - np.abs(slopes)) / np.where(reach > 0, reach, 1))


def _black_room(rows: Floats, black: Floats) -> Floats:
    """The share by which black could move towards the origin and stay in each slab."""
    slopes, offsets = rows[:, :3] @ black, rows[:, 3]
    hidden = np.where(offsets < 0, -offsets, np.minimum(1 - offsets, 0))
    needed = np.divide(hidden, slopes, out=np.ones(len(rows)), where=hidden * slopes > 0)
    # Where no multiple of this black reaches the slab, count the whole of it as missing.
    return np.where(hidden == 0, 1, np.where(hidden * slopes > 0, 1 - needed, -1))
