"""Decode image files into what they store and what a viewer shows. Content decides, not name."""

import math
import re
import warnings
import zipfile
from pathlib import Path
from typing import IO, NamedTuple

import imagecodecs
import numpy as np
import tifffile
from numpy.lib import format as npy
from numpy.typing import DTypeLike
from PIL import Image, ImageOps, ImageSequence

from ..memory import fits_in_memory

MAX_PIXELS = 2**33
_LUMA = np.array([0.299, 0.587, 0.114], np.float32)
_SLICES = {".png", ".bmp", ".jpg", ".jpeg", ".tif", ".tiff", ".gif", ".webp", ".pgm", ".pbm"}
_TIFF = (b"II*\0", b"MM\0*", b"II+\0", b"MM\0+")


class Picture(NamedTuple):
    """An image or a stack."""

    labels: np.ndarray  # as stored; colours have one axis more than `shade`
    shade: np.ndarray  # brightness as shown
    lossy: bool = False


def read_picture(path: Path, key: str | None, colour: bool | None) -> Picture:
    """Read a file that describes itself, or a folder of slices."""
    if path.is_dir():
        return _folder(path)
    with open(path, "rb") as file:
        magic = file.read(4)
        file.seek(0)
        if magic == b"\x93NUM":
            return _array(file, colour)
        if magic == b"PK\3\4":
            return _npz(file, key, colour)
        return _tiff(file, colour) if magic in _TIFF else _pillow(file)


def read_raw(path: Path, shape: tuple[int, ...], dtype: DTypeLike) -> Picture:
    """Read bare values, with the last axis running fastest."""
    kind = np.dtype(dtype)
    _admit(shape, kind.itemsize)
    expected, found = math.prod(shape) * kind.itemsize, path.stat().st_size
    if found != expected:
        raise ValueError(
            f"shape {shape} of {kind} takes {expected} bytes, but the file has {found} bytes."
        )
    return _grey(np.fromfile(path, kind).reshape(shape))


def _admit(shape: tuple[int, ...], pixel_bytes: int) -> None:
    pixels = math.prod(map(int, shape))
    if pixels > MAX_PIXELS:
        raise ValueError(
            f"shape {shape} has {pixels:,} pixels, and the limit is {MAX_PIXELS:,} (2048³). "
            "Crop or bin the image first."
        )
    fits_in_memory(f"An image of shape {shape}", pixels * (2 * pixel_bytes + 2))


def _grey(values: np.ndarray) -> Picture:
    if values.dtype.kind not in "biuf":
        raise ValueError(f"it holds values of type {values.dtype}, not real numbers.")
    return Picture(values, values)


def _coloured(samples: np.ndarray, top: float) -> Picture:
    """From grey or RGB samples on the last axis, with or without alpha."""
    if samples.shape[-1] in (2, 4):
        samples, alpha = samples[..., :-1], samples[..., -1]
        if alpha.min() != alpha.max():
            ink = np.unique(samples[alpha > 0]).tolist()
            if ink not in ([0], [top]):
                raise ValueError(
                    "it is partly transparent, so its brightness depends on what lies behind it. "
                    "Flatten it on a background first."
                )
            return _grey(alpha if ink == [top] else alpha.max() - alpha)
    if (samples == samples[..., :1]).all():
        return _grey(samples[..., 0])
    return Picture(samples, np.asarray(sum(samples[..., i] * _LUMA[i] for i in range(3))))


def _stack(slices: list[Picture], names: list[str]) -> Picture:
    if len(slices) == 1:
        return slices[0]
    for picture, name in zip(slices, names):
        if picture.shade.shape != slices[0].shade.shape:
            raise ValueError(
                f"{names[0]} has shape {slices[0].shade.shape}, but {name} has "
                f"{picture.shade.shape}. Slices must be of one size."
            )
    shade, lossy = np.stack([s.shade for s in slices]), any(s.lossy for s in slices)
    if all(s.labels is s.shade for s in slices):
        return Picture(shade, shade, lossy)
    if any(s.labels.ndim > s.shade.ndim for s in slices):
        labels = [np.broadcast_to(np.atleast_3d(s.labels), (*s.shade.shape, 3)) for s in slices]
        return Picture(np.stack(labels), shade, lossy)
    return Picture(np.stack([s.labels for s in slices]), shade, lossy)


def _folder(path: Path) -> Picture:
    def natural(name: str) -> list[int | str]:
        return [
            int(part) if part.isdecimal() else part for part in re.split(r"(\d+)", name.lower())
        ]

    names = [file.name for file in path.iterdir() if file.suffix.lower() in _SLICES]
    names = sorted((name for name in names if not name.startswith(".")), key=natural)
    if not names:
        raise ValueError(f"the folder has no slices ending in {', '.join(sorted(_SLICES))}.")
    numbers = [[int(n) for n in re.findall(r"\d+", Path(name).stem)][-1:] for name in names]
    if len(names) > 1 and not (all(numbers) and len(set(np.diff(numbers, axis=0).flat)) == 1):
        warnings.warn(
            f"The slices in {path}, {names[0]} to {names[-1]}, are not evenly numbered. Check that "
            "none is missing, and that no other picture is among them.",
            stacklevel=4,
        )
    first = read_picture(path / names[0], None, None)
    _admit((len(names), *first.shade.shape), first.shade.itemsize)
    return _stack([first] + [read_picture(path / name, None, None) for name in names[1:]], names)


def _array(file: IO[bytes], colour: bool | None) -> Picture:
    old = npy.read_magic(file) == (1, 0)
    shape, _, dtype = (npy.read_array_header_1_0 if old else npy.read_array_header_2_0)(file)
    _admit(shape, dtype.itemsize)
    file.seek(0)
    array = npy.read_array(file, allow_pickle=False)
    could_be_colour = array.ndim > 2 and shape[-1] in (3, 4) and dtype.kind != "b"
    if could_be_colour and colour is None and array.ndim == 3:
        raise ValueError(
            f"shape {shape} could be a colour picture or a thin volume. Pass colour=True or False."
        )
    if could_be_colour and colour is not False:
        return _coloured(array, array.max())
    return _grey(array)


def _npz(file: IO[bytes], key: str | None, colour: bool | None) -> Picture:
    with zipfile.ZipFile(file) as archive:
        keys = [name.removesuffix(".npy") for name in archive.namelist() if name.endswith(".npy")]
        if key is None and {"header", "solid"} <= set(keys):
            raise ValueError("it is a saved medium. Use load(path).")
        if key not in keys and (key is not None or len(keys) != 1):
            raise ValueError(f"it holds the arrays {keys}. Pass one of them as key=.")
        with archive.open(f"{key or keys[0]}.npy") as member:
            return _array(member, colour)


def _pillow(file: IO[bytes]) -> Picture:
    # Pillow's own limit is below the size of a real mosaic; `_admit` takes its place.
    limit, Image.MAX_IMAGE_PIXELS = Image.MAX_IMAGE_PIXELS, None
    try:
        with Image.open(file) as image:
            count = 1 if image.format == "MPO" else getattr(image, "n_frames", 1)
            _admit((count, image.height, image.width), 2 * len(image.getbands()))
            file.seek(0)
            head = file.read(26)
            if image.format == "PNG" and head[24] == 16 and head[25]:
                # Pillow would keep only the upper byte of 16-bit colour.
                return _coloured(imagecodecs.png_decode(head + file.read()), 2**16 - 1)
            frames = [_frame(f) for _, f in zip(range(count), ImageSequence.Iterator(image))]
            stack = _stack(frames, [f"frame {i}" for i in range(count)])
            return stack._replace(lossy=image.format in ("JPEG", "MPO", "WEBP"))
    except Image.UnidentifiedImageError:
        raise ValueError(
            "it is in no known image format. For a raw volume, pass shape= and dtype=."
        ) from None
    finally:
        Image.MAX_IMAGE_PIXELS = limit


def _frame(image: Image.Image) -> Picture:
    image = ImageOps.exif_transpose(image)
    if image.mode in ("L", "I", "F") or image.mode.startswith("I;16"):
        return _grey(np.asarray(image))
    if image.mode == "1":
        return Picture(np.asarray(image), np.asarray(image.convert("L")))
    shown = _coloured(np.asarray(image.convert("RGBA")), 255)
    return shown._replace(labels=np.asarray(image)) if image.mode == "P" else shown


def _tiff(file: IO[bytes], colour: bool | None) -> Picture:
    with tifffile.TiffFile(file, name="image") as tiff:
        series = [s for s in tiff.series if not s.keyframe.is_reduced] or tiff.series
        if not series:
            raise ValueError("the TIFF holds no image; it may be truncated.")
        first, imagej = series[0], tiff.imagej_metadata or {}
        _admit((len(series), *first.shape), first.dtype.itemsize)
        points_on = False
        if (offset := tiff.pages.next_page_offset) is not None:
            file.seek(offset)
            points_on = any(file.read(tiff.tiff.offsetsize))
        if points_on or imagej.get("images", 1) > first.size // first.keyframe.size:
            raise ValueError("some of its slices are missing; it may be truncated.")
        if colour is None and first.axes == "CYX" and imagej.get("mode") != "composite":
            colour = False  # This is how tifffile marks a plain stack for ImageJ.
        across = [1 / (r or 1) for r in first.keyframe.resolution]
        if "Z" in first.axes and "spacing" in imagej:
            across.append(imagej["spacing"])
        if not np.allclose(across, across[0], rtol=0.01, atol=0):
            warnings.warn(
                f"The file gives its voxels the sides {across}, but they are read as cubes. "
                "Resample with scipy.ndimage.zoom if those sides are right.",
                stacklevel=4,
            )
        return _stack(
            [_series(s, colour) for s in series], [f"page {i}" for i in range(len(series))]
        )


def _series(series: tifffile.TiffPageSeries, colour: bool | None) -> Picture:
    page, values, kinds = series.keyframe, series.asarray(), tifffile.PHOTOMETRIC
    top = 1.0 if values.dtype.kind == "f" else 2**page.bitspersample - 1
    channels = "S" if "S" in series.axes else "C"
    grey = page.photometric in (kinds.MINISBLACK, kinds.MINISWHITE)
    alpha = any(page.extrasamples)
    if colour is None and series.axes == "SYX" and len(np.unique(values)) == 2:
        # tifffile marks any stack of 3 or 4 slices as colour. Two phases would be two colours.
        colour = len(np.unique(np.packbits(values == values.max(), axis=0))) <= 2
    if channels in series.axes and colour is not False and (colour or alpha or not grey):
        samples = np.moveaxis(values, series.axes.index(channels), -1)
        if page.photometric == kinds.SEPARATED:
            samples = (top - samples[..., :3]) * (1 - samples[..., 3:4] / np.float32(top))
        picture = _coloured(samples, top)
    elif channels == "C" and "C" in series.axes and colour is None:
        raise ValueError(
            f"it has channels (axes {series.axes}, shape {series.shape}). Pass colour=True if they "
            "are colours, or colour=False if they are slices."
        )
    elif page.photometric == kinds.PALETTE and page.colormap is not None:
        table = _LUMA @ (page.colormap >> (8 if page.colormap.max() > 255 else 0))
        picture = Picture(
            values, np.rint(table).astype(np.uint8)[values.view(f"u{values.itemsize}")]
        )
    else:
        picture = _grey(values)
    if page.photometric == kinds.MINISWHITE:
        shade = picture.shade
        picture = picture._replace(shade=top - shade if shade.dtype.kind == "f" else ~shade)
    return picture._replace(lossy="JPEG" in getattr(page.compression, "name", ""))
