"""Text that stays text when a spreadsheet opens it."""

_FORMULA_STARTS = ("=", "+", "-", "@")


def as_text(cell: str) -> str:
    """Put an apostrophe before what would be taken for a formula. The readers take it off."""
    return "'" + cell if cell.lstrip().startswith(_FORMULA_STARTS) else cell
