import json

import pytest

from tilegamut.cli.main import main


@pytest.fixture
def run(examples, capsys):
    def run(command, arguments="", wall="dell-three-settings.csv"):
        code = main([command, str(examples / wall), *arguments.split()])
        return code, *capsys.readouterr()

    return run


@pytest.mark.parametrize(
    ("arguments", "method", "options"),
    [
        ("", "exact", {"contrast_slack": 0.05}),
        ("--method fast --rule overlay", "fast", {"rule": "overlay"}),
        ("--rule independent --white-luminance 90", "exact", {"white_luminance": 90}),
        ("--black 1,1,1 --white 90,90,90", "exact", {"black": [1] * 3, "white": [90] * 3}),
        ("--no-lift-black --contrast-slack 0", "exact", {"lift_black": False, "contrast_slack": 0}),
        ("--method approximate --epsilon 0.2", "approximate", {"epsilon": 0.2}),
        ("--method stone --white average", "stone", {"white": "average"}),
        ("--method minimax --target P3 --threads 1", "minimax", {"target": "P3"}),
    ],
)
def test_the_options_reach_the_solver(run, arguments, method, options):
    code, out, _ = run("optimize", arguments + " --json")
    data = json.loads(out)
    assert (code, data["method"]) == (0, method)
    assert options.items() <= data["options"].items()


@pytest.mark.parametrize(
    ("arguments", "refused"),
    [
        ("--epsilon 0.1", "--epsilon"),
        ("--method fast --target sRGB", "--target"),
        ("--method stone --contrast-slack 0.05", "--contrast-slack"),
        ("--method stone --no-lift-black", "--no-lift-black"),
        ("--method minimax --rule contrast", "--rule"),
        ("--method approximate --common-chromaticity", "--common-chromaticity"),
        ("--rule difference --contrast-slack 0.05", "--contrast-slack"),
    ],
)
def test_an_option_that_does_not_apply_is_an_error(run, arguments, refused):
    code, out, err = run("optimize", arguments)
    assert (code, out) == (2, "")
    assert f"does not take {refused}." in err


def test_the_summary_of_unlifted_blacks_gives_their_range_and_mismatch(run):
    _, out, _ = run("optimize", "--no-lift-black")
    assert "each device's own, 0.2084 to 0.4329" in out
    assert "480.6:1 to 997.5:1" in out
    assert "Black mismatch" in out


@pytest.mark.parametrize("method", ["fast", "approximate", "stone"])
def test_the_summary_shows_a_margin_and_dropped_devices(run, method):
    code, out, _ = run("optimize", f"--method {method} --margin 5%,0.2% --drop 1")
    assert code == 0
    assert f"({method}, 1 dropped)" in out
    assert "5 % drift and 0.2 % noise" in out


def test_compare_prints_a_row_for_each_method(run):
    code, out, _ = run("compare", "--methods fast,stone")
    heading, fast, stone = out.splitlines()
    assert (code, heading.split()[0], stone.split()[0]) == (0, "Method", "stone")
    assert fast.split()[:6] == ["fast", "295.3:1", "207.8", "0.3124,", "0.3293", "1,418,598"]


def test_compare_writes_an_unbounded_contrast_as_null(run):
    _, out, _ = run("compare", "--methods stone --json", wall="four-projectors.csv")
    (entry,) = json.loads(out)["methods"]
    assert (entry["method"], entry["contrast"], entry["error"]) == ("stone", None, None)


def test_compare_fails_if_every_method_does(run):
    code, _, err = run("compare", "--methods fast,stone --white 0.1,0.85")
    assert code == 2
    assert "out of reach" in err


def test_intersect_names_the_devices_that_bound_the_solid(run):
    assert "dell-a: 3 facets" in run("intersect")[1]
    data = json.loads(run("intersect", "--json")[1])
    assert [len(data[part]) for part in ("vertices", "edges", "facets")] == [8, 12, 6]
    assert {(f["device"], f["name"]) for f in data["facets"]} == {(0, "dell-a"), (2, "dell-c")}
