"""What the last round of refining changed, as lines that a technician can read."""

from tilegamut.cli.columns import in_columns
from tilegamut.common.printable import printable
from tilegamut.result import Result
from tilegamut.result.refinement import DeviceChange

_HEADINGS = ("device", "patches", "light", "white x", "white y", "missed by", "now", "model")
_THROUGH = {
    "exact": "the exact corrections",
    "cube": "the cubes",
    "trilinear": "the cubes, looked up trilinearly",
}


def refinement_text(result: Result) -> str:
    latest = result.refinements[-1]
    bits = f", at {latest.bits} bits" if latest.bits else ""
    through = _THROUGH[latest.through]
    rows = in_columns([_HEADINGS, *map(_cells, latest.changes)], "<>>>>>><")
    return "\n".join(
        [
            f"Round {len(result.refinements)}, taken as read through {through}{bits}",
            *(f"  {row}" for row in rows),
            "  Mean / worst ΔE2000, with the meter's noise. 'now' is on patches left out in turn.",
        ]
    )


def _cells(change: DeviceChange) -> list[str]:
    what = "fitted again" if change.is_refitted else "drift only"
    if change.field_change:
        what += f"; evenness by up to {100 * change.field_change:.1f} %"
    return [
        printable(change.name),
        str(len(change.readings)),
        f"{round(100 * change.light, 1) + 0.0:+.1f} %",
        *(f"{round(shift, 4) + 0.0:+.4f}" for shift in change.shift),
        *(
            "{:.2f} / {:.2f}".format(*one) if one else "-"
            for one in (change.before, change.held_out)
        ),
        what,
    ]
