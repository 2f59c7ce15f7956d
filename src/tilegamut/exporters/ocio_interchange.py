"""The parts of an OpenColorIO config through which a project with another config reaches it.

White goes to the wall's white by Bradford adaptation, and black to its black, as with any source.
So a colour that the content's primaries can hold looks the same whatever the source is.
"""

from typing import NamedTuple

import numpy as np

from tilegamut.common.arrays import Floats
from tilegamut.exporters.numbers import decimal
from tilegamut.model.adaptation import bradford, is_adaptable
from tilegamut.model.gamut import Gamut
from tilegamut.model.signal import WALL, Signal
from tilegamut.model.spaces import colour_space

_ROLES = """\
  aces_interchange: ACES2065-1
  cie_xyz_d65_interchange: CIE XYZ-D65
"""
_VIEW = """\
    - !<View> {{name: Matched with ACES 1 tone mapping, view_transform: ACES 1 SDR video, \
display_colorspace: {space}}}
"""
_VIEW_TRANSFORM = """
  - !<ViewTransform>
    name: ACES 1 SDR video
    from_scene_reference: !<GroupTransform>
      children:
        - !<ColorSpaceTransform> {{src: Linear content, dst: ACES2065-1}}
        - !<BuiltinTransform> {{style: ACES-OUTPUT - ACES2065-1_to_CIE-XYZ-D65 - SDR-VIDEO_1.0}}
        - {from_XYZ}
"""
_DISPLAY_SPACE = """
  - !<ColorSpace>
    name: CIE XYZ-D65
    description: Light from a display whose white is D65 at Y = 1, and whose black is zero.
    to_display_reference: {from_XYZ}
"""
_SCENE_SPACE = """
  - !<ColorSpace>
    name: {name}
    encoding: scene-linear
    to_scene_reference: !<GroupTransform>
      children:
        - {to_XYZ}
        - {from_XYZ}
"""
_FROM_ACES = "!<BuiltinTransform> {{style: UTILITY - ACES-{}_to_CIE-XYZ-D65_BFD}}"


class Interchange(NamedTuple):
    """Text for each section of the config. `view` awaits a device's colour `space`."""

    roles: str = ""
    view: str = ""
    view_transforms: str = ""
    display_spaces: str = ""
    scene_spaces: str = ""


def can_interchange(gamut: Gamut) -> bool:
    return is_adaptable(gamut.edges.sum(axis=0))


def interchange(signal: Signal, gamut: Gamut | None) -> Interchange:
    """It is empty if the content's primaries are unknown, or their white is no real colour."""
    content = gamut if signal.source == WALL else colour_space(signal.source).gamut()
    if content is None or not can_interchange(content):
        return Interchange()
    rec_709 = colour_space("sRGB").gamut()
    adaptation = bradford(rec_709.white, content.edges.sum(axis=0))
    from_XYZ = matrix_transform(np.asarray(np.linalg.solve(content.edges.T, adaptation), float))
    # Some programs load only one config, so this one has the usual working spaces too.
    to_XYZ = {
        "ACES2065-1": _FROM_ACES.format("AP0"),
        "ACEScg": _FROM_ACES.format("AP1"),
        "Linear Rec.709 (sRGB)": matrix_transform(rec_709.edges.T),
    }
    return Interchange(
        _ROLES,
        _VIEW,
        _VIEW_TRANSFORM.format(from_XYZ=from_XYZ),
        _DISPLAY_SPACE.format(from_XYZ=from_XYZ),
        "".join(
            _SCENE_SPACE.format(name=name, to_XYZ=transform, from_XYZ=from_XYZ)
            for name, transform in to_XYZ.items()
        ),
    )


def matrix_transform(matrix: Floats, offset: float = 0.0) -> str:
    with_alpha = np.eye(4)
    with_alpha[:3, :3] = matrix
    entries = ", ".join(map(decimal, with_alpha.flat))
    offsets = ", ".join(map(decimal, [offset, offset, offset, 0]))
    return f"!<MatrixTransform> {{matrix: [{entries}], offset: [{offsets}]}}"
