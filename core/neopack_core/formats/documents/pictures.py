"""Draws a picture as PDF, a page for each frame, without compressing it again in a way that loses anything."""

import io
from collections.abc import Iterable, Iterator
from contextlib import suppress
from pathlib import Path

import img2pdf
from PIL import Image, ImageCms, ImageOps

from neopack_core.formats.documents.failure import Failure, Reason
from neopack_core.formats.documents.routes import Draft

_LONGEST_POINTS, _SHORTEST_POINTS = 14000, 4  # PDF/A-1 allows 3 to 14,400
_ORIENTATION = 0x0112
_UNMIRRORED = (1, 3, 6, 8)


def draw(source: Path, target: Path) -> Draft:
    Image.MAX_IMAGE_PIXELS = 200_000_000  # refused at twice this; an A0 drawing at 400 dpi has 250 million
    try:
        with Image.open(source) as picture:
            # A camera's further frames are previews of the first.
            frames = 1 if picture.format == "MPO" else getattr(picture, "n_frames", 1)
            is_plain_jpeg = picture.format == "JPEG" and picture.mode in ("RGB", "L") and _is_srgb(picture)
            if is_plain_jpeg and picture.getexif().get(_ORIENTATION, 1) in _UNMIRRORED:
                picture.load()
                write_pages([source.read_bytes()], target)
            else:
                write_pages(_frames(picture, frames), target)
    except Image.DecompressionBombError as failure:
        raise Failure(Reason.TOO_LARGE) from failure
    return Draft(target, pages=frames, pictures=frames)


def write_pages(pictures: Iterable[bytes], target: Path) -> None:
    """``pictures`` are JPEG or PNG files without transparency."""
    with target.open("wb") as stream:
        img2pdf.convert(list(pictures), outputstream=stream, layout_fun=_layout, nodate=True)


def encoded(picture: Image.Image, kind: str, dpi: object) -> bytes:
    stream = io.BytesIO()
    picture.save(stream, kind, dpi=dpi, icc_profile=None, exif=b"", quality=90, subsampling=0)
    return stream.getvalue()


def _layout(width_px: int, height_px: int, dpi: tuple[float, float]) -> tuple[float, ...]:
    across, down = (value if value >= 10 else 96 for value in dpi)
    width, height = width_px * 72 / across, height_px * 72 / down
    scale = min(1, _LONGEST_POINTS / max(width, height))
    width, height = width * scale, height * scale
    return max(width, _SHORTEST_POINTS), max(height, _SHORTEST_POINTS), width, height


def _frames(picture: Image.Image, count: int) -> Iterator[bytes]:
    for number in range(count):
        picture.seek(number)
        dpi = tuple(float(value) if value >= 10 else 96 for value in picture.info.get("dpi", (96, 96)))
        yield encoded(_on_paper(ImageOps.exif_transpose(picture)), "PNG", dpi)


def _is_srgb(picture: Image.Image) -> bool:
    return b"sRGB" in (picture.info.get("icc_profile") or b"sRGB").replace(b"\0", b"")


def _on_paper(frame: Image.Image) -> Image.Image:
    """The frame in 1 or 8 bits of grey or sRGB, as it looks on white."""
    profile = None if _is_srgb(frame) else frame.info["icc_profile"]
    if frame.mode.startswith(("I", "F")):  # converting these would turn all above 255 white
        frame = frame.convert("F")
        low, high = frame.getextrema()
        assert not isinstance(low, tuple) and not isinstance(high, tuple)
        floor, scale = min(low, 0), 255 / ((high - min(low, 0)) or 1)
        frame = frame.point(lambda value: (value - floor) * scale).convert("L")
    if frame.has_transparency_data:
        frame = Image.alpha_composite(Image.new("RGBA", frame.size, "white"), frame.convert("RGBA")).convert("RGB")
    if profile and frame.mode in ("RGB", "CMYK"):
        with suppress(ImageCms.PyCMSError):
            srgb = ImageCms.createProfile("sRGB")
            frame = ImageCms.profileToProfile(frame, io.BytesIO(profile), srgb, outputMode="RGB") or frame
    return frame if frame.mode in ("1", "L", "RGB") else frame.convert("RGB")
