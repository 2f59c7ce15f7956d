import pickle

import pytest

from tests.exporters.seamless_walls import export_and_warnings, seamless
from tests.exporters.walls import solved
from tilegamut import ExportOptions, OptionError, Result, export, optimize_gamut
from tilegamut.cli.main import main
from tilegamut.exporters.maps.conventions import CONVENTIONS
from tilegamut.result.export_options import PLAYERS


def contents(folder):
    return {path.name: path.read_bytes() for path in folder.iterdir()}


def test_the_command_states_the_errors_and_the_result_exports_the_same_again(tmp_path, capsys):
    (tmp_path / "result.json").write_text(seamless("pair")[1].to_json())
    options = ["--resolution", "48x27", "--player", "nDisplay", "--format", "glsl,mpcdi"]
    assert main(["export", str(tmp_path), "--out", str(tmp_path / "a"), *options]) == 0
    printed = capsys.readouterr().out
    again = export(Result.load(tmp_path / "a"), tmp_path / "b")
    assert contents(tmp_path / "b") == contents(tmp_path / "a")
    assert len(again.unevenness) == 3
    stated = map(str, again.unevenness.values())
    assert all(words in printed for words in ("2 × .lift.png", "48 × 27", "unreal5", *stated))


def test_the_default_files_and_what_a_later_run_leaves_behind(tmp_path):
    result = optimize_gamut(seamless("pair")[1].devices)
    written, warned = export_and_warnings(result, tmp_path, resolution=(32, 18), cube_size=3)
    endings = ("cube", "clf", "glsl", "gain.png", "lift.png")
    own = {f"{name}.{ending}" for name in ("p1", "p2") for ending in endings}
    assert set(contents(tmp_path)) == own | {"wall.mpcdi", "config.ocio", "wall.icc", "result.json"}
    assert "cannot blend" in written.left_out["projector-menus.csv"]
    assert "No layout was given" in warned
    assert not any("layers" in vars(result.correction(name).maps) for name in ("p1", "p2"))
    _, warned = export_and_warnings(result, tmp_path, formats="cube,clf", cube_size=3, force=True)
    assert "p1.gain.png" in warned


def test_an_interruption_leaves_nothing(tmp_path):
    def interrupt(_):
        raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        export(seamless("pair")[1], tmp_path, formats="mpcdi", resolution="8x8", progress=interrupt)
    assert not contents(tmp_path)


@pytest.mark.parametrize(
    "options",
    [{"formats": "png"}, {"formats": "mpcdi"}, {"resolution": "800x600"}, {"player": "sgct"}],
)
def test_a_flat_wall_has_no_maps(tmp_path, options):
    with pytest.raises(OptionError, match=r"this wall has none.*--grid"):
        export(solved("plain"), tmp_path, **options)


def test_menus_cannot_correct_a_wall_with_maps(tmp_path):
    with pytest.raises(OptionError, match="menu cannot blend"):
        export(seamless("pair")[1], tmp_path, formats="csv")


@pytest.mark.parametrize("given", ["1920x1200", " 1920 × 1200", "1920X1200", (1920, 1200)])
def test_resolutions_are_read(given):
    assert ExportOptions().updated(resolution=given).resolution == (1920, 1200)


@pytest.mark.parametrize("given", ["", "4k", 1920, (1920.5, 1080), (0, 9), "8x99999", (8, 8, 8)])
def test_bad_resolutions_are_refused(given):
    with pytest.raises(OptionError, match="such as 1920x1080"):
        ExportOptions().updated(resolution=given)


def test_players_have_other_names():
    assert list(PLAYERS) == list(CONVENTIONS)
    names = {"Unreal Engine 5": "unreal5", "ossia score": "unreal4", "OpenSpace": "sgct"}
    assert {name: ExportOptions().updated(player=name).player for name in names} == names
    with pytest.raises(OptionError, match="choose from generic"):
        ExportOptions().updated(player="vlc")


def test_options_stored_without_the_new_ones_stay_as_they_were():
    old = ExportOptions()
    assert not {"resolution", "player"} & set(old.to_dict())
    del vars(old)["resolution"], vars(old)["player"]
    assert pickle.loads(pickle.dumps(old)) == ExportOptions()
