"""How much is known of the light across each picture, in plain words."""

from tilegamut.common.printable import counted
from tilegamut.model.field import Field
from tilegamut.result.outcome import Outcome
from tilegamut.result.summary import survey, text
from tilegamut.result.summary.table import Phrase, listed

_MOST_NAMED = 3


def fields(result: Outcome) -> dict[int, Field]:
    """The field of each matched device that was read at several places."""
    if not result.wall.has_fields:
        return {}
    devices = result.wall.model.devices
    return {at: field for at in survey.matched(result).tolist() if (field := devices[at].field)}


def is_known(result: Outcome) -> bool:
    return len(fields(result)) == len(result.wall) - len(result.dropped)


def held_out(result: Outcome) -> float | None:
    """The greatest held-out error of the fields, or None unless each has one."""
    errors = [field.held_out for field in fields(result).values()]
    known = [error for error in errors if error is not None]
    return max(known) if known and len(known) == len(errors) else None


def unknown(result: Outcome) -> tuple[str, Phrase] | None:
    """A headline and its reason, if some pictures were read at one spot only."""
    if is_known(result):
        return None
    if not (read := fields(result)):
        return "Evenness is unknown.", (
            "Each device was read at one spot, so its picture is taken to be flat, and the "
            "match holds only for the spots that were measured. Hot spots, dim corners and tints "
            "will remain."
        )
    others = [at for at in survey.matched(result).tolist() if at not in read]
    names = listed(map(result.wall.name, others[:_MOST_NAMED]), len(others))
    one = len(others) == 1
    return f"Evenness is unknown for {counted(len(others), 'device')}.", [
        names,
        f" {'was' if one else 'were'} read at one spot, so {'its' if one else 'each'} picture is "
        "taken to be flat. Hot spots, dim corners and tints will remain there.",
    ]


def smooth_gain(result: Outcome) -> str:
    """What `smooth` gains, or nothing for a flat wall."""
    if not result.brightness:
        return ""
    least, mean = survey.wall_colour(result, "white")[1], survey.mean_white(result)
    allowed = result.options.get("smooth")
    limit = f", by at most {text.percent(allowed)} over one picture’s width" if allowed else ""
    unit = f" {result.stated_unit}" if result.stated_unit else ""
    return (
        f"Brightness is allowed to change slowly across the wall{limit}. That gains "
        f"{text.percent(mean / least - 1)} of white on average: {text.number(mean)}{unit}, where "
        f"a flat wall would have {text.number(least)}."
    )
