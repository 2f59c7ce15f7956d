"""Run the examples of every page, follow its links, and keep it in step with the code."""

import re
from pathlib import Path

import pytest

import tilegamut
from benchmarks.markdown import MARKED_TABLE
from benchmarks.tables import TABLES
from docs import make_reference
from tests.pages import blocks, run_examples
from tests.released.test_interface import PUBLIC_MODULES, SHOWN, flags

ROOT = Path(__file__).resolve().parents[1]
PAGES = [ROOT / "README.md", ROOT / "examples/README.md", *sorted(ROOT.glob("docs/*.md"))]
BENCHMARKED = [ROOT / "README.md", ROOT / "docs/performance.md"]
TIMING = re.compile(
    r"\d\s?(?:[nµμm]?s|seconds?|minutes?|hours?)\b|\d times (?:faster|quicker|slower|as long)"
)


def name_of(page):
    return page.relative_to(ROOT).as_posix()


def prose(page):
    return re.sub(r"```.*?```", "", page.read_text("utf-8"), flags=re.S)


def shown_output(page):
    """The lines of the `text` blocks that follow an example."""
    shown = re.findall(r"^```\n\n```text\n(.*?)^```", page.read_text("utf-8"), re.S | re.M)
    # A gap is rounding error, which differs from one platform to the next.
    lines = "".join(shown).splitlines()
    return [line for line in lines if line.strip() != "..." and "Proven gap" not in line]


@pytest.mark.parametrize("page", [page for page in PAGES if blocks(page)], ids=name_of)
def test_examples_run_and_print_what_is_shown(page, examples, tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    run_examples(page, examples)
    printed = capsys.readouterr().out.splitlines()
    assert [line for line in shown_output(page) if line not in printed] == []


@pytest.mark.parametrize("page", PAGES, ids=name_of)
def test_links_lead_somewhere(page):
    for file, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", prose(page)):
        target = page.parent / file if file else page
        assert target.exists(), file
        if anchor:
            headings = re.findall(r"^#+ (.*)", prose(target).lower(), re.M)
            assert anchor in [re.sub(r"[^\w -]", "", each).replace(" ", "-") for each in headings]


def test_the_source_files_that_pages_name_exist():
    folders = ("src", "cython", "tests", "benchmarks", "docs", "examples")
    paths = [path for name in folders for path in (ROOT / name, *(ROOT / name).rglob("*"))]
    known = [f"/{name_of(path)}{'/' * path.is_dir()}" for path in paths]
    for page in PAGES:
        for named in re.findall(r"[` ](\w[\w/-]*(?:\.(?:py|pyx|pxd|h|txt)|/))`", prose(page)):
            assert any(path.endswith(f"/{named}") for path in known), (page.name, named)


@pytest.fixture(scope="module")
def reference():
    return make_reference.reference()


def test_the_reference_is_up_to_date(reference):
    written = make_reference.PAGE.read_text("utf-8")
    assert written == reference, "run `make reference`"


def test_the_reference_has_every_public_name_and_no_example_to_run(reference):
    entries = dict(re.findall(r"^### `(\w+)`\n(.*?)(?=^##|\Z)", reference, re.S | re.M))
    assert set(entries) == set(tilegamut.__all__).union(*PUBLIC_MODULES.values())
    for name, shown in SHOWN.items():
        assert set(re.findall(r"^- `(\w+)", entries[name], re.M)) <= set(shown)
        assert [member for member in shown if f"`{member}" not in entries[name]] == []
    assert blocks(make_reference.PAGE) == []


def test_every_flag_is_documented():
    cli = (ROOT / "docs/cli.md").read_text("utf-8")
    assert [flag for _, flag, _ in flags() if flag[:2] == "--" and f"`{flag}`" not in cli] == []


def test_every_finding_code_is_documented():
    source = "".join(path.read_text("utf-8") for path in ROOT.glob("src/**/*.py"))
    codes = set(re.findall(r'(?:Finding|\.remark)\(\s*"([a-z-]+)"', source))
    text = prose(ROOT / "docs/findings.md") + prose(ROOT / "docs/reading.md")
    text += prose(ROOT / "docs/spectra.md") + prose(ROOT / "docs/tables.md")
    assert "neutral-black" in codes
    assert [code for code in sorted(codes) if f"`{code}`" not in text] == []


@pytest.mark.parametrize("page", PAGES, ids=name_of)
def test_timings_stand_only_in_the_tables_that_the_benchmarks_write(page):
    text = page.read_text("utf-8")
    assert TIMING.findall(MARKED_TABLE.sub("", text) if page in BENCHMARKED else text) == []


def test_the_benchmarks_write_every_such_table():
    marked = [name for page in BENCHMARKED for _, name in MARKED_TABLE.findall(prose(page))]
    assert sorted(marked) == sorted(TABLES)
