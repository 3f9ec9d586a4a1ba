"""Turns the pictures of an SVG into images that PDF/A-1 allows, which has no soft transparency."""

import io
import struct
import zlib
from collections.abc import Sequence

import pikepdf
from lxml import etree
from pikepdf import Dictionary, Name
from PIL import Image

from neopack_core.formats.documents.svg.geometry import number, numbers

_SCREEN_DOTS = 1200  # at least, along the longer side of a picture that is made see-through with fine holes
_SLIGHT = 0.15  # the share of half-clear pixels that soft edges account for


def image_of(
    pdf: pikepdf.Pdf, data: bytes, filters: Sequence[etree._Element], opacity: float, *, is_on_blank: bool
) -> pikepdf.Object:
    """Raises OSError or ValueError if the data is no picture that can be read."""
    picture: Image.Image = Image.open(io.BytesIO(data))
    size, kind = picture.size, picture.format
    is_plain = picture.mode in ("L", "RGB") and not (filters or opacity < 1 or picture.has_transparency_data)
    if is_plain and kind == "JPEG":
        picture.draft(picture.mode, (1, 1))  # decoded only to prove that it can be
        picture.load()
        return _image(pdf, data, size, picture.mode, Filter=Name.DCTDecode)
    picture.load()
    if is_plain and kind == "PNG" and data[24] == 8 and not picture.info.get("interlace"):
        return _from_png(pdf, data, size, picture.mode)
    alpha = picture.convert("RGBA").getchannel("A") if picture.has_transparency_data else Image.new("L", size, 255)
    alpha = alpha.point([round(value * opacity) for value in range(256)])
    picture = picture.convert("L" if picture.mode in ("1", "L") and not filters else "RGB")
    for effect in filters:
        picture = _filtered(picture, effect)
    stencil = None
    if alpha.getextrema() != (255, 255):
        if not is_on_blank and sum(alpha.histogram()[16:240]) > _SLIGHT * size[0] * size[1]:
            scale = max(1, _SCREEN_DOTS / max(size))
            stencil = alpha.resize((round(size[0] * scale), round(size[1] * scale))).convert("1")
        else:
            picture = Image.composite(picture, Image.new(picture.mode, size, "white"), alpha)
            stencil = None if is_on_blank else alpha.point([255 * (value > 64) for value in range(256)], "1")
    image = _encoded(pdf, picture, is_photograph=kind == "JPEG")
    if stencil:
        holes = zlib.compress(stencil.point(lambda value: 255 * (not value)).tobytes())
        image.Mask = pdf.make_stream(holes, Type=Name.XObject, Subtype=Name.Image, Filter=Name.FlateDecode)
        image.Mask.Width, image.Mask.Height, image.Mask.ImageMask, image.Mask.BitsPerComponent = *stencil.size, True, 1
    return image


def tint(colour: Sequence[float]) -> bytes:
    """A picture of one colour."""
    Image.new("RGB", (8, 8), tuple(round(255 * part) for part in colour)).save(data := io.BytesIO(), "PNG")
    return data.getvalue()


def _encoded(pdf: pikepdf.Pdf, picture: Image.Image, *, is_photograph: bool) -> pikepdf.Object:
    data = io.BytesIO()
    if is_photograph:
        picture.save(data, "JPEG", quality=92)
        return _image(pdf, data.getvalue(), picture.size, picture.mode, Filter=Name.DCTDecode)
    picture.save(data, "PNG", compress_level=4, icc_profile=None, transparency=None)
    return _from_png(pdf, data.getvalue(), picture.size, picture.mode)


def _from_png(pdf: pikepdf.Pdf, data: bytes, size: tuple[int, int], mode: str) -> pikepdf.Object:
    """PDF reads PNG's compressed rows as they are."""
    place, rows = 8, []
    while place + 8 <= len(data):
        length, kind = struct.unpack_from(">I4s", data, place)
        if kind == b"IDAT":
            rows.append(data[place + 8 : place + 8 + length])
        place += length + 12
    layout = Dictionary(Predictor=15, Colors=len(mode), Columns=size[0], BitsPerComponent=8)
    return _image(pdf, b"".join(rows), size, mode, Filter=Name.FlateDecode, DecodeParms=layout)


def _image(pdf: pikepdf.Pdf, data: bytes, size: tuple[int, int], mode: str, **coding: object) -> pikepdf.Object:
    space = Name.DeviceGray if mode == "L" else Name.DeviceRGB
    shape = {"Width": size[0], "Height": size[1], "ColorSpace": space, "BitsPerComponent": 8}
    return pdf.make_stream(data, Type=Name.XObject, Subtype=Name.Image, **shape, **coding)


def _filtered(picture: Image.Image, effect: etree._Element) -> Image.Image:
    """Grey, black and white, brightness and contrast."""
    for step in effect:
        if str(step.tag).endswith("feColorMatrix") and len(rows := numbers(step.get("values", ""))) == 20:
            weights = (value for at in (0, 5, 10) for value in (*rows[at : at + 3], 255 * rows[at + 4]))
            picture = picture.convert("RGB", tuple(weights))
        elif str(step.tag).endswith("feComponentTransfer") and len(step) >= 3:
            picture = picture.point([value for channel in step[:3] for value in _levels(channel)])
    return picture


def _levels(function: etree._Element) -> list[int]:
    if steps := numbers(function.get("tableValues", "")):
        return [round(255 * steps[value * len(steps) // 256]) for value in range(256)]
    slope, intercept = number(dict(function.attrib), "slope", 1), number(dict(function.attrib), "intercept")
    return [max(0, min(255, round(value * slope + 255 * intercept))) for value in range(256)]
