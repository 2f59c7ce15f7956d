"""Put the page together."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from tilegamut.report.extra import MODULES, require

if TYPE_CHECKING:
    from tilegamut.analysis.verification.verification import Verification
    from tilegamut.result import Result

DEFAULT_TITLE = "Colour matching report"


def report_html(
    result: Result,
    *,
    grid: str | tuple[int, int] | None = None,
    verification: Verification | None = None,
    title: str = DEFAULT_TITLE,
) -> str:
    """Return one self-contained HTML page about a result, to be saved as UTF-8.

    The page has no scripts and loads nothing, and the same arguments give the same text.

    Args:
        result: From any of the solvers, or `Result.load`.
        grid: The wall's columns x rows, as "4x3" or (4, 3). The devices fill it in reading order.
            By default a layout is assumed, and the page says so. A result's own layout comes first.
        verification: What `verify` found, to show beside the predictions.
        title: The name of the wall or the job, for the top of the page.

    Raises:
        MissingExtraError: The extra "report" is not installed.
    """
    require(*MODULES)
    from tilegamut.report.content import page_content

    return _render(page_content(result, grid, verification) | {"title": title})


def _render(content: dict[str, Any]) -> str:
    import jinja2
    from markupsafe import Markup

    from tilegamut.result.summary.table import phrase_html, table_html

    environment = jinja2.Environment(
        loader=jinja2.PackageLoader("tilegamut.report", ""),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        keep_trailing_newline=True,
    )
    environment.filters |= {
        "phrase": lambda phrase: Markup(phrase_html(phrase)),
        "table": lambda table: Markup(table_html(table)),
        "whole": "{:,}".format,
    }
    return environment.get_template("page.html").render(content).lstrip()
