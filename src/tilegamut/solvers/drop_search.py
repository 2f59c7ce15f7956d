"""Choose the few devices whose removal gains most.

An answer changes only when one of its suspects goes. So branching on the suspects, level by level,
meets every answer that dropping that many devices can give, also where a gain comes only from two
together or after a loss. When a level is too large for that, only the best few choices are
followed, and the proof is lost.
"""

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from tilegamut.model.advice import figures, relative_change
from tilegamut.solvers.outliers import OutlierRanking
from tilegamut.solvers.subsets import Answer, SubsetSolver

# In answers for a small wall, so that the outcome does not depend on the machine.
PROOF_BUDGET = 4000
GREEDY_BUDGET = 6000
WIDEST_BEAM = 8
# Beyond the search, the curve has a point at each halving of the count.
HALVINGS = 5


class Choice(NamedTuple):
    """The best answer found with at most `count` devices absent."""

    count: int
    answer: Answer
    proven: bool


def searched_choices(solver: SubsetSolver, count: int, figure: str) -> list[Choice]:
    """The curve from 0 to `count`, by search for as long as the budgets last."""
    frontier = [solver.without([])]
    curve = [Choice(0, frontier[0], True)]
    ranking, proven = None, solver.proves_suspects
    to_prove = PROOF_BUDGET / solver.relative_cost
    to_try = max(GREEDY_BUDGET / solver.relative_cost, 3 * len(solver.suspects(frontier[0])))
    beam = int(np.clip(to_try / (12 * count + 1), 1, WIDEST_BEAM))

    for level in range(1, count + 1):
        # The first level is always worth its proof.
        choices = (
            _extensions(solver, frontier, to_prove if level > 1 else np.inf) if proven else None
        )
        if choices is not None:
            to_prove -= len(choices)
        elif to_try > 0:
            proven = False
            # Among many alike outliers no single removal gains, so offer the most extreme together.
            ranking = ranking or OutlierRanking(solver.wall, count)
            leaders = sorted(frontier, key=lambda one: merit(one, figure), reverse=True)[:beam]
            choices = _extensions(solver, leaders, np.inf) or set()
            choices.add(tuple(sorted(ranking.worst(level).tolist())))
            to_try -= len(choices)
        else:
            return curve + _trimmed(solver, _halvings(count, level), figure, curve[-1].answer)
        frontier = [solver.without(choice) for choice in sorted(choices)]
        curve.append(Choice(level, _best([curve[-1].answer, *frontier], figure), proven))
    if not proven:
        curve[-1:] = _trimmed(solver, [count], figure, curve[-1].answer)
    return curve


def trimmed_choices(solver: SubsetSolver, count: int, figure: str) -> list[Choice]:
    """A few points of the curve from 0 to `count`, by dropping the most extreme devices."""
    whole = Choice(0, solver.without([]), True)
    return (
        [whole, *_trimmed(solver, _halvings(count, 1), figure, whole.answer)] if count else [whole]
    )


def _halvings(count: int, least: int) -> list[int]:
    return sorted({count >> k for k in range(HALVINGS) if count >> k >= least})


def _trimmed(solver: SubsetSolver, levels: list[int], figure: str, best: Answer) -> list[Choice]:
    """Improve on `best` at each level by dropping the most extreme devices."""
    plain = OutlierRanking(solver.wall, levels[-1])
    tuned = plain.tuned(solver, lambda answer: merit(answer, figure))
    curve = []
    for level in levels:
        # Tuning sees a sample and can be misled, so the plain ranking has its say at the end.
        rankings = (tuned, plain) if level == levels[-1] else (tuned,)
        best = _best([best, *(solver.without(one.worst(level)) for one in rankings)], figure)
        curve.append(Choice(level, best, False))
    return curve


def merit(answer: Answer, figure: str) -> tuple[float, float]:
    """The figure to raise and then the volume, to nine digits so that rounding decides no tie."""
    if not answer.gamut:
        return -np.inf, -np.inf
    values = figures(answer.gamut)
    return float(f"{getattr(values, figure):.8e}"), float(f"{values.volume:.8e}")


def _best(answers: Iterable[Answer], figure: str) -> Answer:
    """The first answer that no later one clearly beats, or the last if none has a gamut."""
    best, *others = answers
    for other in others:
        if not best.gamut:
            best = other
        elif other.gamut:
            changes = map(relative_change, merit(best, figure), merit(other, figure))
            best = other if tuple(changes) > (0, 0) else best
    return best


def _extensions(
    solver: SubsetSolver, answers: list[Answer], most: float
) -> set[tuple[int, ...]] | None:
    """Every way to drop one suspect more, or None if there are more than `most`."""
    found = set()
    for answer in answers:
        absent = answer.absent.tolist()
        found.update(tuple(sorted([*absent, suspect])) for suspect in solver.suspects(answer))
        if len(found) > most:
            return None
    return found
