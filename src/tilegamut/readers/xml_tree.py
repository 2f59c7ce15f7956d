"""XML, parsed within the limits."""

import io
from xml.etree.ElementTree import Element, ParseError

from defusedxml import DefusedXmlException
from defusedxml.ElementTree import iterparse

from tilegamut.readers.colours import from_xyY
from tilegamut.readers.limits import MAX_NESTING, MAX_XML_ELEMENTS
from tilegamut.readers.numbers import Numbers
from tilegamut.readers.record import Source


def parse_xml(text: str, source: Source) -> Element:
    """Parse within the limits, dropping namespaces."""
    depth = count = 0
    events = iterparse(io.StringIO(text.lstrip()), ("start", "end"), forbid_dtd=True)
    try:
        for event, element in events:
            if event == "end":
                element.tag = element.tag.rpartition("}")[2]
                depth -= 1
                continue
            depth, count = depth + 1, count + 1
            if depth > MAX_NESTING or count > MAX_XML_ELEMENTS:
                raise source.error(
                    f"is XML nested over {MAX_NESTING} deep or with over {MAX_XML_ELEMENTS:,} "
                    "elements, which no measurements are"
                )
    except DefusedXmlException:
        raise source.other_kind("is XML with a DTD or entities, which are not read") from None
    except (ParseError, UnicodeError) as error:
        raise source.error(f"is damaged XML ({error})") from None
    root: Element = element
    return root


def child_numbers(element: Element, names: tuple[str, ...] | str) -> list[float]:
    """The numbers in the children of these names. Raises NumberError."""
    return [Numbers([]).read(element.findtext(name) or "") for name in names]


def colour_in(patch: Element) -> tuple[Element, list[float]] | None:
    """The first element of a patch that holds x, y, Y or else X, Y, Z, and its XYZ."""
    for names in ("xyY", "XYZ"):
        for element in patch.iter():
            if element.tag.endswith(names) and element.find(names[0]) is not None:
                values = child_numbers(element, names)
                return element, from_xyY(*values) if names == "xyY" else values
    return None
