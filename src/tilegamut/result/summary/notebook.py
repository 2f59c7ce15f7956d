"""A result as a notebook shows it. This needs none of the extras."""

from tilegamut.result.outcome import Outcome
from tilegamut.result.summary import evenness, residuals, verdict
from tilegamut.result.summary.table import Table, phrase_html, table_html

# Scoped, and without colours of its own, so that it suits any notebook's theme.
_STYLE = (
    "<style>.tilegamut table{margin:.6em 0}.tilegamut td,.tilegamut th{text-align:right}"
    ".tilegamut .words{text-align:left}</style>"
)


def result_html(result: Outcome) -> str:
    """The verdict, the key figures, the gamut and the warnings, as an HTML fragment."""
    figures = [[each.label, each.value, each.note] for each in verdict.key_figures(result)]
    notices = filter(None, [residuals.notice(result), evenness.unknown(result)])
    smooth = evenness.smooth_gain(result)
    parts = [
        f"<p><strong>{verdict.headline(result)}.</strong> {verdict.summary(result)}</p>",
        *(f"<p><b>{headline}</b> {phrase_html(reason)}</p>" for headline, reason in notices),
        f"<p>{smooth}</p>" if smooth else "",
        table_html(Table(["Predicted", f"Method: {result.method}", ""], figures, word_columns=3)),
        table_html(verdict.corner_table(result)),
        *(
            f"<p><b>{'Note' if each.is_note else 'Warning'}:</b> {phrase_html(str(each))}</p>"
            for each in result.findings
        ),
    ]
    return f'<div class="tilegamut">{_STYLE}{"".join(parts)}</div>'
