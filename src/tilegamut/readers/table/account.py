"""What reading a block had to say: how each part was understood, and what deserves a look."""

from dataclasses import dataclass, field

from tilegamut.model.finding import Finding
from tilegamut.readers.table.blocks import Sheet


@dataclass
class Account:
    sheet: Sheet
    how: dict[str, list[str]] = field(default_factory=dict)
    remarks: list[Finding] = field(default_factory=list)
    # Whose XYZ they are, if the table says so.
    observer: str | None = None
    is_name_shared: bool = False

    def say(self, topic: str, text: str) -> None:
        if text not in (said := self.how.setdefault(topic, [])):
            said.append(text)

    def remark(self, code: str, text: str, remedy: str, *, is_note: bool = False) -> None:
        """Add a finding about the file, whose code must be among `ABOUT_TABLES`."""
        finding = Finding(code, f"{self.sheet.source.label}: {text}", remedy, is_note=is_note)
        if finding not in self.remarks:
            self.remarks.append(finding)


ABOUT_TABLES = {
    *("column-unknown", "columns-skipped", "level-guessed", "luminance-column", "maybe-levels"),
    *("places-unread", "saturation-sweep", "targets-skipped", "unit-conflict", "unit-unknown"),
    *("maybe-targets", "places-guessed", "uv-1960"),
}
