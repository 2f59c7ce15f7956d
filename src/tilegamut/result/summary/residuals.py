"""What the devices that have a residual still miss, and how far their models can be trusted."""

import math

from tilegamut.result.outcome import Outcome
from tilegamut.result.summary import survey
from tilegamut.result.summary.table import Name, Phrase, listed

_MOST_NAMED = 6


def rounded_up(error: float) -> str:
    """A promise must not be rounded down, least of all to zero."""
    return f"{math.ceil(10 * error) / 10:.1f}"


def figures(result: Outcome) -> str:
    """The shortfall in a few words, or nothing if there is none."""
    if not (found := result.shortfall):
        return ""
    return (
        f"ΔE2000 {max(found.mean, 0.01):.2f} on average and {max(found.worst, 0.01):.2f} at worst"
    )


def notice(result: Outcome) -> tuple[str, Phrase] | None:
    """A headline and its reason, if any matched device has a residual."""
    if not (found := result.shortfall):
        return None
    matched = [result.wall.model.devices[index] for index in survey.matched(result)]
    names = [device.name for device in matched if device.residual]
    words: list[Phrase] = [
        "The red, green and blue of ",
        listed(names[:_MOST_NAMED], len(names)),
        " do not quite add up, and the corrections undo that residual. Over all the wall’s "
        f"colours they still miss by {figures(result)}, on ",
        Name(found.device),
        ".",
    ]
    fits = [device.fit for device in matched if device.fit]
    means = [fit.held_out_mean for fit in fits if fit.held_out_mean is not None]
    worsts = [fit.held_out_worst for fit in fits if fit.held_out_worst is not None]
    if means and worsts:
        words.append(
            " The models’ own error comes on top: readings that were left out of a fit were "
            f"missed by up to {max(means):.2f} on average and {max(worsts):.2f} at worst."
        )
    else:
        words.append(" The models’ own error comes on top, and is not known.")
    return "The match is not exact.", words
