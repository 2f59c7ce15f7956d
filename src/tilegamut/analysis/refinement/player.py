"""How the patches were played: with which signal, and by which route to the devices."""

from collections.abc import Sequence
from functools import cache

import numpy as np

from tilegamut.analysis.refinement.case import Case
from tilegamut.analysis.refinement.routes import Route, signals_sent
from tilegamut.common.arrays import Floats
from tilegamut.correction.reference import Correction
from tilegamut.result import Result

# The log of the odds that it takes to believe in a table, or in rounding.
_PLAINER = 2.0
_MOST_COMPARED = 80


class Player:
    """`correction(index)` is the result's, for this signal."""

    def __init__(
        self, result: Result, source: str | None, content_gamma: float | None, range: str | None
    ) -> None:
        self._signal, self._size = (source, content_gamma, range), result.export_options.cube_size
        self.correction = cache(lambda index: self.correction_of(result, index))
        self.route = Route()

    def correction_of(self, result: Result, index: int) -> Correction:
        source, content_gamma, range = self._signal
        return result.correction(index, source=source, content_gamma=content_gamma, range=range)

    def choose(self, routes: list[Route], cases: Sequence[Case]) -> None:
        """Take the likeliest route. One serves the whole wall, so all readings decide together."""
        odds = -_PLAINER * np.array([(way != "exact") + bool(bits) for way, bits in routes])
        for case in cases if len(routes) > 1 else ():
            correction, rgb = self.correction(case.index), case.readings.rgb
            seen = list(map(case.seen, signals_sent(correction, rgb, case.at, routes, self._size)))
            rows = case.rows_to_compare(seen[0], _MOST_COMPARED)
            comparison = case.comparison(seen[0], rows)
            odds += [comparison.evidence(each.shown[rows])[1] for each in seen]
        self.route = routes[int(odds.argmax())]

    def send(self, correction: Correction, rgb: Floats, at: Floats | None) -> Floats:
        """The device's signal for this content. With no places, it is that of the table alone."""
        return next(signals_sent(correction, rgb, at, [self.route], self._size))

    def sent(self, case: Case) -> Floats:
        """The device's signal at each of its readings."""
        return self.send(self.correction(case.index), case.readings.rgb, case.at)
