"""Write each projector's maps, and say in every file how they are to be used."""

from collections.abc import Iterator
from contextlib import closing, contextmanager
from pathlib import Path

from tilegamut.exporters.baking import Baker
from tilegamut.exporters.maps.conventions import PNG_PAIR
from tilegamut.exporters.maps.encoding import Encoding
from tilegamut.exporters.maps.mpcdi import MpcdiFile
from tilegamut.exporters.maps.routes import (
    map_sizes,
    plan_routes,
    player_of,
    residual_remarks,
    route_title,
    shortfalls,
)
from tilegamut.exporters.maps.sampling import exact_images
from tilegamut.exporters.names import quoted, region_names
from tilegamut.exporters.plan import MAP_ENDINGS, WALL_FILES, Entry, Plan
from tilegamut.exporters.png import png_file
from tilegamut.result import Result

MAPS_MUST_FOLLOW = "This is only the table: the projector's gain and lift maps must follow it."

_PNG_USE = (
    f"For each channel: {PNG_PAIR.formula}",
    "table is the output of this projector's .cube or .clf for the content at this pixel.",
    "gain and lift are the values of its two PNG files, in 0-1, with no colour conversion.",
)
_VIDEO_RANGE = "Expand table to full range first, and bring signal back to video range afterwards."
_NO_LAYOUT = (
    f"No layout was given, so the warps in {WALL_FILES['mpcdi']} put the pictures side by side in "
    "a squarish grid, in the order of the devices. Solve with --grid to say where they are."
)


class MapWriter:
    """The maps of one export. `routes` has what each way of playing them is predicted to leave."""

    def __init__(self, result: Result, plan: Plan, baker: Baker | None) -> None:
        self._result, self._plan, self._sizes = result, plan, map_sizes(result)
        self.routes = plan_routes(result, plan, baker)
        self._shortfalls = shortfalls(result, self.routes)
        self._regions = region_names(each.correction.device.name for each in plan.entries)
        self._mpcdi: MpcdiFile | None = None

    @property
    def notes(self) -> list[str]:
        notes = [
            f"Predicted for {route_title(name, self._result)}: {self.routes[name].left}. {why}"
            for name, why in self._shortfalls.items()
        ]
        return notes + [_NO_LAYOUT] * ("mpcdi" in self.routes and self._result.layout is None)

    def table_remarks(self) -> list[str]:
        """For a table's header."""
        predicted = [
            f"Predicted for {route_title(name, self._result)}: {route.left}."
            for name, route in self.routes.items()
            if name != "glsl"
        ]
        return [MAPS_MUST_FOLLOW, *predicted, *residual_remarks(self._result)]

    def verdict(self, name: str) -> list[str]:
        """What a route's own files say of it."""
        why = self._shortfalls.get(name)
        lines = self.routes[name].left.in_full() + ([_as_ascii(why)] if why else [])
        return lines + (residual_remarks(self._result) if name != "glsl" else [])

    def encoding(self, name: str, entry: Entry) -> Encoding:
        route = self.routes[name]
        return Encoding(entry.correction, route.convention, route.anchor)

    @contextmanager
    def writing(self, drafts: Path) -> Iterator[None]:
        """Keeps the wall's one MPCDI file open for `write`."""
        if "mpcdi" not in self.routes:
            yield
            return
        layout, convention = self._result.room.layout, self.routes["mpcdi"].convention
        with closing(MpcdiFile(drafts / WALL_FILES["mpcdi"], layout, convention)) as self._mpcdi:
            yield
            self._mpcdi.finish(self._mpcdi_remarks())

    def write(self, drafts: Path, index: int, entry: Entry) -> None:
        """One projector's PNG pair, and its region of the MPCDI file."""
        if not (entry.correction.maps and entry.formats.intersection(self.routes)):
            return
        exact = exact_images(entry.correction.maps, self._sizes[index])
        if "png" in entry.formats:
            images = self.encoding("png", entry).images(*exact)
            for ending, codes in zip(MAP_ENDINGS, images, strict=True):
                content = png_file(codes, self._png_texts(entry, ending.partition(".")[0]))
                (drafts / f"{entry.stem}.{ending}").write_bytes(content)
        if self._mpcdi:
            images = self.encoding("mpcdi", entry).images(*exact)
            self._mpcdi.add(index, self._regions[index], entry.identifier, images)

    def _png_texts(self, entry: Entry, kind: str) -> dict[str, str]:
        ranged = [_VIDEO_RANGE] * (self._result.signal.range == "video")
        return {
            "Title": f"tilegamut {kind} map for {quoted(entry.correction.device.name)}",
            "Description": "\n".join([*_PNG_USE, *ranged, *self.verdict("png")]),
        }

    def _mpcdi_remarks(self) -> list[str]:
        convention = self.routes["mpcdi"].convention
        first = "top" if convention.is_top_row_first else "bottom"
        return [
            f"tilegamut warps and maps for the player {player_of(self._result)}.",
            "Each projector's table, its .cube or .clf, must come before its maps.",
            f"The tables expect {self._result.signal}.",
            f"The player must compute in * a * (1 - b) + b {convention.formula}.",
            f"The warps have their {first} row first, and count from the content's top left.",
            *self.verdict("mpcdi"),
        ]


def _as_ascii(text: str) -> str:
    """One line of ASCII, whatever names are in it."""
    return text.encode("unicode_escape").decode()
