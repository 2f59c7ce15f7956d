"""An OpenColorIO config with a display for each device, built on the CLF files beside it."""

import json
from collections.abc import Mapping, Sequence

import numpy as np

from tilegamut.exporters.names import quoted
from tilegamut.exporters.numbers import decimal
from tilegamut.exporters.ocio_interchange import interchange, matrix_transform
from tilegamut.model.gamut import Gamut
from tilegamut.model.signal import Signal

# Both reference spaces, the scene's and the display's, are the content's linear light.
_CONFIG = """\
ocio_profile_version: 2

description: {description}
environment: {{}}
search_path: .
strictparsing: true

roles:
{shared.roles}\
  color_picking: Content
  data: Raw
  default: Content
  scene_linear: Linear content

file_rules:
  - !<Rule> {{name: Default, colorspace: default}}

displays:
{displays}
default_view_transform: Un-tone-mapped

view_transforms:
  - !<ViewTransform>
    name: Un-tone-mapped
    from_scene_reference: !<MatrixTransform> {{}}
{shared.view_transforms}
display_colorspaces:{devices}{shared.display_spaces}
colorspaces:
  - !<ColorSpace>
    name: Raw
    isdata: true

  - !<ColorSpace>
    name: Linear content
    description: The content's primaries in linear light, from black at 0 to white at 1.
    encoding: scene-linear

  - !<ColorSpace>
    name: Content
    description: {signal}
    encoding: sdr-video
    to_scene_reference: !<GroupTransform>
      children:
        - !<RangeTransform> {{min_in_value: {black}, max_in_value: {white}, \
min_out_value: 0, max_out_value: 1}}
        - {decoding}
{shared.scene_spaces}"""
_DISPLAY = """\
  {display}:
    - !<View> {{name: Matched, colorspace: {space}}}
    - !<View> {{name: Uncorrected, colorspace: Content}}
"""
_DEVICE = """
  - !<ColorSpace>
    name: {space}
    family: Devices
    description: {description}
    encoding: sdr-video
    from_display_reference: !<GroupTransform>
      children:
        - !<ColorSpaceTransform> {{src: Linear content, dst: Content}}
        - !<FileTransform> {{src: {file}}}
"""


def ocio_file(
    names_by_stem: Mapping[str, str],
    signal: Signal,
    remarks: Sequence[str] = (),
    gamut: Gamut | None = None,
) -> bytes:
    """Displays are named after the files, because OpenColorIO gives meaning to $, % and commas."""
    devices = [
        {
            "display": _yaml(stem),
            "space": _yaml(f"{stem} signal"),
            "file": _yaml(f"{stem}.clf"),
            "description": _yaml(f"The signal for {quoted(name)}"),
        }
        for stem, name in names_by_stem.items()
    ]
    black, white = signal.levels()
    purpose = f"tilegamut corrections. The colour space Content is {signal}."
    shared = interchange(signal, gamut)
    return _CONFIG.format(
        shared=shared,
        description=_yaml(" ".join([purpose, *remarks])),
        signal=_yaml(str(signal)),
        displays="".join((_DISPLAY + shared.view).format_map(device) for device in devices),
        devices="".join(_DEVICE.format_map(device) for device in devices),
        black=decimal(black),
        white=decimal(white),
        decoding=_decoding(signal),
    ).encode()


def _decoding(signal: Signal) -> str:
    gamma, offset = decimal(signal.transfer.gamma), decimal(signal.transfer.offset)
    if signal.transfer.offset:
        return f"!<ExponentWithLinearTransform> {{gamma: {gamma}, offset: {offset}}}"
    power = f"!<ExponentTransform> {{value: {gamma}}}"
    if not signal.transfer.black:
        return power
    lift, black = signal.transfer.lift, signal.transfer.black
    steps = [_affine(1 - lift, lift), power, _affine(1 / (1 - black), -black / (1 - black))]
    return "\n        - ".join(steps)


def _affine(scale: float, offset: float) -> str:
    """A matrix and not a range, so that OpenColorIO can cancel it against its inverse."""
    return matrix_transform(scale * np.eye(3), offset)


def _yaml(text: str) -> str:
    return json.dumps(text, ensure_ascii=False)
