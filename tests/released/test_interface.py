"""Pin what programs rely on. `python -m tests.released.test_interface` adds to the list."""

import argparse
import dataclasses
import inspect
import re
from pathlib import Path

import pytest

import tilegamut
from tilegamut import errors, synthetic
from tilegamut.cli.main import build_parser, main
from tilegamut.report import plots

PINNED = Path(__file__).parents[1] / "data/interface.txt"
# The other members of these are for the solvers.
SHOWN = {
    "Wall": ["array", "average_white", "devices", "mean", "model", "name", "subset", "without"]
}
# And so are these.
HIDDEN = {
    "Result": ["room"],
    "Layout": ["pictures", "bounds", "picture_size", "matched"],
    "Maps": ["layers", "table_device"],
}
PUBLIC_MODULES = {
    errors: [name for name in vars(errors) if name.endswith(("Error", "Warning"))],
    plots: plots.__all__,
    synthetic: ["same_model_wall", "mixed_wall", "turned_boxes"],
}


def is_shown(name, member):
    return member in SHOWN.get(name, [member]) and member not in HIDDEN.get(name, [])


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
    # Only the library makes these.
    yield from [name] if name in ("Layout", "Maps") else parameters(name, thing)
    if inspect.isclass(thing):
        fields = dataclasses.fields(thing) if dataclasses.is_dataclass(thing) else ()
        for member in {*dir(thing), *(field.name for field in fields)}:
            if not member.startswith("_") and is_shown(name, member):
                value, label = getattr(thing, member, None), f"{name}.{member}"
                yield from (
                    parameters(label, value)
                    if inspect.isfunction(value) or inspect.ismethod(value)
                    else [label]
                )


def interface():
    things = {name: getattr(tilegamut, name) for name in tilegamut.__all__}
    for module, names in PUBLIC_MODULES.items():
        things |= {name: getattr(module, name) for name in names}
    lines = {line for name, thing in things.items() for line in describe(name, thing)}
    lines.update(f"tilegamut.{name}" for name in tilegamut.__all__)
    lines.update(f"{m.__name__}.{name}" for m, names in PUBLIC_MODULES.items() for name in names)
    for command, flag, action in flags():
        lines.add(f"tilegamut {command} {flag} takes {action.nargs}, default {action.default}")
        lines.update(f"tilegamut {command} {flag} {choice}" for choice in action.choices or ())
    return lines


def pinned():
    return set(PINNED.read_text().splitlines())


def test_nothing_is_taken_away():
    assert pinned() - interface() == set()


def test_everything_new_is_pinned():
    assert interface() - pinned() == set()


def test_every_type_that_a_public_name_gives_is_public():
    public = set(tilegamut.__all__)
    own = {
        name
        for path in Path(tilegamut.__file__).parent.rglob("*.py")
        for name in re.findall(r"^class (\w+)", path.read_text("utf-8"), re.M)
    }
    given = set()
    for name in public - {"Wall"}:
        thing = getattr(tilegamut, name)
        members = inspect.getmembers(thing) if inspect.isclass(thing) else [(name, thing)]
        for base in getattr(thing, "__mro__", ()):
            annotations = inspect.get_annotations(base).items()
            given.update(str(kind) for member, kind in annotations if is_shown(name, member))
        for member, value in members:
            function = getattr(value, "fget", None) or getattr(value, "func", value)
            if not member.startswith("_") and is_shown(name, member):
                given.add(str(getattr(function, "__annotations__", {}).get("return")))
    assert set(re.findall(r"\w+", " ".join(given))) & own - public == set()


@pytest.mark.parametrize("command", [None, *commands()])
def test_every_help_has_an_example(command, capsys):
    with pytest.raises(SystemExit):
        main([command, "--help"] if command else ["--help"])
    assert f"\n  tilegamut {command or ''}" in capsys.readouterr().out.rpartition("\nexample")[2]


if __name__ == "__main__":
    PINNED.write_text("".join(f"{line}\n" for line in sorted(interface() | pinned())))
