"""Pin what programs rely on. `python -m tests.test_interface` rewrites the list, to add to it."""

import argparse
import dataclasses
import inspect
from pathlib import Path

import pytest

import tilegamut
from tilegamut import errors, synthetic
from tilegamut.cli.main import build_parser, main
from tilegamut.minimax import corner_costs, target_corners
from tilegamut.readers.patches import patch_list
from tilegamut.report import plots

PINNED = Path(__file__).parent / "data/interface.txt"


def commands():
    (subparsers,) = (
        a for a in build_parser()._actions if isinstance(a, argparse._SubParsersAction)
    )
    return subparsers.choices


def flags():
    for command, parser in commands().items():
        for action in parser._actions:
            for flag in action.option_strings or [action.dest]:
                if action.dest != "help":
                    yield command, flag, action


def parameters(name, function):
    yield name
    for place, each in enumerate(inspect.signature(function).parameters.values()):
        plain = isinstance(each.default, str | float | int | None)
        default = "" if each.default is each.empty else f"={each.default!r}" if plain else "=..."
        kind = "keyword" if each.kind is each.KEYWORD_ONLY else f"{each.kind.description} {place}"
        yield f"{name}({each.name}{default}) {kind}"


def describe(name, thing):
    if inspect.isclass(thing) and issubclass(thing, Exception):
        yield f"{name} is a {' and a '.join(base.__name__ for base in thing.__bases__)}"
        return
    yield from parameters(name, thing)
    if inspect.isclass(thing):
        fields = dataclasses.fields(thing) if dataclasses.is_dataclass(thing) else ()
        for member in {*dir(thing), *(field.name for field in fields)}:
            if not member.startswith("_"):
                value, label = getattr(thing, member, None), f"{name}.{member}"
                yield from (
                    parameters(label, value)
                    if inspect.isfunction(value) or inspect.ismethod(value)
                    else [label]
                )


def interface():
    things = {name: getattr(tilegamut, name) for name in tilegamut.__all__}
    for thing in (
        *(
            each
            for each in vars(errors).values()
            if getattr(each, "__module__", "") == errors.__name__
        ),
        *(getattr(plots, name) for name in plots.__all__),
        *(synthetic.same_model_wall, synthetic.mixed_wall, synthetic.turned_boxes),
        *(corner_costs, target_corners, patch_list),
    ):
        things[thing.__name__] = thing
    lines = {line for name, thing in things.items() for line in describe(name, thing)}
    for command, flag, action in flags():
        lines.add(f"tilegamut {command} {flag} takes {action.nargs}, default {action.default}")
        lines.update(f"tilegamut {command} {flag} {choice}" for choice in action.choices or ())
    return lines


def test_nothing_is_taken_away():
    assert set(PINNED.read_text().splitlines()) - interface() == set()


def test_everything_new_is_pinned():
    assert interface() - set(PINNED.read_text().splitlines()) == set()


@pytest.mark.parametrize("command", [None, *commands()])
def test_every_help_has_an_example(command, capsys):
    with pytest.raises(SystemExit):
        main([command, "--help"] if command else ["--help"])
    assert f"\n  tilegamut {command or ''}" in capsys.readouterr().out.rpartition("\nexample")[2]


if __name__ == "__main__":
    PINNED.write_text("".join(f"{line}\n" for line in sorted(interface())))
