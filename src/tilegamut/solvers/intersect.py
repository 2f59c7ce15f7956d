"""All the colours that every device can show."""

from tilegamut.geometry.intersection import intersection
from tilegamut.geometry.polyhedron import Polyhedron
from tilegamut.geometry.work import Work
from tilegamut.problem.reached import reached_wall
from tilegamut.problem.wall import Devices, as_wall


def intersect_gamuts(devices: Devices, *, threads: int | None = None) -> Polyhedron:
    """Return the intersection of the devices' gamuts: the colours that all of them can show.

    It has `vertices` (XYZ), `edges`, `facets` and a `volume`. Each facet has the position of its
    `device`; where several devices share a facet, it names one of them. `devices` and `threads`
    are as in `optimize_gamut`. A device counts as it is at its reference place; for the colours
    that every place can show, pass a result's `reach`.

    A device with a white boost may not be convex. It counts with the convex part that holds its
    boosted white, whose primaries can be dimmer than those of a gamut that leaves the boost unused.

    Raises:
        GamutError: The input is unusable, or the gamuts have no volume in common.

    >>> from tilegamut.synthetic import same_model_wall
    >>> box = intersect_gamuts(same_model_wall(1))
    >>> len(box.vertices), len(box.edges), len(box.facets)
    (8, 12, 6)
    """
    return intersection(reached_wall(as_wall(devices, threads)), Work())
