"""The Common LUT Format, version 3: each stage of the correction as a node, with nothing baked."""

import hashlib
from collections.abc import Iterator, Sequence
from functools import lru_cache
from xml.etree.ElementTree import Element, SubElement, indent, tostring

import numpy as np

from tilegamut.common.arrays import Floats
from tilegamut.common.printable import printable
from tilegamut.exporters.numbers import decimal, significant_rows, unit_rows
from tilegamut.exporters.residual_lattice import as_lattice
from tilegamut.model.gamut import CORNER_RGB
from tilegamut.model.residual import Residual
from tilegamut.model.shared_boost import SharedBoost
from tilegamut.model.signal import Transfer
from tilegamut.model.stages import Boost, Stages
from tilegamut.model.tone import ToneCurve

_UNIT = (0.0, 1.0)
_TABLE_SIZES = (1024, 2048, 4096, 8192, 16384, 32768, 65536)
_TABLE_TOLERANCE = 0.04 / 1023
_DECODING_SIZE = 8192
_LEVELS_SIZE = 32768
_BOOST_SHAPER_GAMMA = 2.0
_TONE_SHAPERS = (1.0, 2.0, 3.0)


def clf_file(remarks: Sequence[str], name: str, stages: Stages) -> bytes:
    root = Element("ProcessList", compCLFversion="3", id="", name=printable(name) or "device")
    for remark in remarks:
        SubElement(root, "Description").text = remark
    SubElement(root, "InputDescriptor").text = str(stages.signal)
    SubElement(root, "OutputDescriptor").text = "The device's own signal, in the same range"
    root.extend(list(_nodes(stages)))
    indent(root)
    root.set("id", f"tilegamut-{hashlib.sha256(tostring(root)).hexdigest()[:32]}")
    return f'<?xml version="1.0" encoding="UTF-8"?>\n{tostring(root, "unicode")}\n'.encode()


def _nodes(stages: Stages) -> Iterator[Element]:
    levels = stages.signal.levels()
    yield _range("input range", levels, _UNIT)
    if stages.to_wall is None and not (stages.shared_boost and stages.shared_boost.tints):
        yield _exponent("decode", "basicFwd", [stages.signal.transfer.gamma] * 3)
    else:
        yield _decoding_table(stages.signal.transfer)
    if stages.to_wall is not None:
        yield _matrix("content to wall", stages.to_wall)
    # Needed even after a plain power: a fast one makes a little more than 1 of 1.
    yield _range("clip to the common gamut")
    if stages.shared_boost:
        yield from _shared_boost(stages.shared_boost)
    yield _matrix("wall to device", stages.to_device)
    if stages.residual:
        yield from _residual(stages.residual, stages)
    if stages.boost:
        yield from _boost(stages.boost)
    yield _range("clip to the device")
    yield from _encoding(stages.curves)
    if levels != _UNIT:
        yield _range("output range", _UNIT, levels)


def _decoding_table(transfer: Transfer) -> Element:
    """A table, as a matrix or a tint after it would magnify the error of a host's fast power."""
    node = _node("LUT1D", "decode", interpolation="linear")
    return _with_array(node, (_DECODING_SIZE, 1), _decoding_rows(transfer))


@lru_cache(maxsize=1)
def _decoding_rows(transfer: Transfer) -> str:
    return _rows(transfer.decode(np.linspace(0, 1, _DECODING_SIZE))[:, None])


def _encoding(curves: Sequence[ToneCurve]) -> Iterator[Element]:
    if all(len(curve.knots) == 2 for curve in curves):
        yield _exponent("inverse gamma", "basicRev", [curve.gamma for curve in curves])
        return
    knots = [np.array(curve.knots) for curve in curves]
    # A curve with a toe has a low gamma, and its dark knots would share the table's first entries.
    size, shaper = min((_table_size(knots, each, 1.0), each) for each in _TONE_SHAPERS)
    yield _exponent("inverse gamma", "basicRev", [shaper * curve.gamma for curve in curves])
    yield _inverse_table("inverse tone curves", knots, size, shaper, 1.0)


def _shared_boost(boost: SharedBoost) -> Iterator[Element]:
    """Exact, as the boost bends only at the table's nodes and where the least channel changes."""
    size = len(boost.lifts)
    if boost.levels:
        shaper = _node("LUT1D", "shared boost shaper", interpolation="linear")
        yield _with_array(shaper, (_LEVELS_SIZE, 1), _level_rows(boost.levels))
    node = _node("LUT3D", "add the wall's white boost", interpolation="tetrahedral")
    yield _with_array(node, (size, size, size, 3), _rows(_boosted_nodes(boost)))


def _boosted_nodes(boost: SharedBoost) -> Floats:
    size = len(boost.lifts)
    nodes = np.indices([size] * 3).reshape(3, -1).T / (size - 1)  # blue fastest
    return boost(np.interp(nodes, np.linspace(0, 1, size), boost.levels) if boost.levels else nodes)


@lru_cache(maxsize=1)
def _level_rows(levels: tuple[float, ...]) -> str:
    """Puts uneven levels on the nodes of a 3-D table. Beside a level it errs by under one step."""
    return _rows(_inverse_column(np.array(levels), _LEVELS_SIZE, 1.0, 1.0)[0][:, None])


def _residual(residual: Residual, stages: Stages) -> Iterator[Element]:
    colours = _boosted_nodes(stages.shared_boost) if stages.shared_boost else CORNER_RGB
    lights = colours @ stages.to_device[:, :3].T + stages.to_device[:, 3]
    ceiling = 1 + (np.maximum(stages.boost.extra, 0) if stages.boost else np.zeros(3))
    matrix, knots, table = as_lattice(residual, lights, ceiling)
    yield _matrix("residual scale", matrix)
    yield _range("residual range")
    shaper = _node("LUT1D", "residual shaper", interpolation="linear")
    yield _with_array(shaper, (knots[-1] + 1, 1), _knot_rows(knots))
    node = _node("LUT3D", "undo the residual", interpolation="tetrahedral")
    yield _with_array(node, (*[len(knots)] * 3, 3), significant_rows(table))


@lru_cache(maxsize=4)
def _knot_rows(knots: tuple[int, ...]) -> str:
    return _rows(np.interp(np.arange(knots[-1] + 1), knots, np.linspace(0, 1, len(knots)))[:, None])


def _boost(boost: Boost) -> Iterator[Element]:
    """Take off the boost exactly, with a shaper that puts its thresholds on a 3-D table's nodes.

    The amount depends on the least of three channels, and tetrahedral interpolation reproduces
    such a function without error.
    """
    # A last node, past the full boost, reaches the light of any drive.
    tops = np.maximum(boost.thresholds[:, -1], 1) * 1.125
    axes = np.column_stack([boost.thresholds, tops])
    yield _matrix("boost scale", np.diag(1 / tops))
    yield _range("boost range")
    yield _exponent("into the boost shaper", "basicRev", [_BOOST_SHAPER_GAMMA] * 3)
    knots, gammas = list(axes / tops[:, None]), (_BOOST_SHAPER_GAMMA, _BOOST_SHAPER_GAMMA)
    yield _inverse_table("boost shaper", knots, _table_size(knots, *gammas), *gammas)
    yield _exponent("out of the boost shaper", "basicFwd", [_BOOST_SHAPER_GAMMA] * 3)

    size = axes.shape[1]
    nodes = np.indices([size] * 3).reshape(3, -1).T  # blue fastest
    amounts = np.append(boost.amounts, 1)[nodes.min(axis=1)]
    drives = axes[np.arange(3), nodes] - np.outer(amounts, boost.extra)
    node = _node("LUT3D", "take off the white boost", interpolation="tetrahedral")
    yield _with_array(node, (size, size, size, 3), _rows(drives))


def _inverse_table(
    name: str, knots: Sequence[Floats], size: int, gamma_in: float, gamma_out: float
) -> Element:
    """A table from a value to its position among each channel's knots, in 0–1.

    Each is taken to the power of one over its gamma, which gives more of the table to dark values.
    """
    columns = [_inverse_column(each, size, gamma_in, gamma_out)[0] for each in knots]
    node = _node("LUT1D", name, interpolation="linear")
    return _with_array(node, (size, 3), unit_rows(np.column_stack(columns)).decode())


def _table_size(knots: Sequence[Floats], *gammas: float) -> int:
    """The least that is exact enough, or else the greatest."""
    for size in _TABLE_SIZES:
        if all(_inverse_column(each, size, *gammas)[1] <= _TABLE_TOLERANCE for each in knots):
            break
    return size


def _inverse_column(
    knots: Floats, size: int, gamma_in: float, gamma_out: float
) -> tuple[Floats, float]:
    """Return one channel's entries and their error, which is greatest at the knots."""
    inputs, positions = np.linspace(0, 1, size), np.linspace(0, 1, len(knots))
    column = np.interp(inputs**gamma_in, knots, positions) ** (1 / gamma_out)
    found = np.interp(knots ** (1 / gamma_in), inputs, column)
    errors = np.abs(found - positions ** (1 / gamma_out))
    # Along a flat stretch of a tone curve every signal shows the same light.
    rises = np.diff(knots) > 0
    return column, float(errors[1:-1][rises[:-1] & rises[1:]].max(initial=0))


def _exponent(name: str, style: str, gammas: Sequence[float]) -> Element:
    node = _node("Exponent", name, style=style)
    for channel, gamma in zip("RGB", gammas, strict=True):
        SubElement(node, "ExponentParams", channel=channel, exponent=decimal(gamma))
    return node


def _range(name: str, given: Sequence[float] = _UNIT, wanted: Sequence[float] = _UNIT) -> Element:
    node = _node("Range", name)
    tags = ("minInValue", "maxInValue", "minOutValue", "maxOutValue")
    for tag, value in zip(tags, (*given, *wanted), strict=True):
        SubElement(node, tag).text = decimal(value)
    return node


def _matrix(name: str, matrix: Floats) -> Element:
    return _with_array(_node("Matrix", name), matrix.shape, _rows(matrix))


def _node(tag: str, name: str, **attributes: str) -> Element:
    return Element(tag, {"name": name, "inBitDepth": "32f", "outBitDepth": "32f", **attributes})


def _with_array(node: Element, shape: Sequence[int], rows: str) -> Element:
    SubElement(node, "Array", dim=" ".join(map(str, shape))).text = f"\n{rows}    "
    return node


def _rows(values: Floats) -> str:
    return "".join(" ".join(map(decimal, row)) + "\n" for row in values.tolist())
