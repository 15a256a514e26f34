"""TIFF tags, DDS codes and colour chunks, in files that are put together here byte by byte."""

import io
import struct
import zlib
from pathlib import Path

import imagecodecs
import numpy as np
import pytest
import tifffile
from PIL import Image, ImageCms
from support.samples import image, load, psnr, save

from texcodec.errors import InputError
from texcodec.imagefiles.raster import Raster
from texcodec.imagefiles.read import read_image
from texcodec.imagefiles.write import write_image
from texcodec.meaning.colour import Colour

RGB = image("leaves", 16, 24)
GREY = RGB[..., 1]
ALPHA = RGB[..., 0] // 2 + 128
RGBA = np.dstack([RGB, ALPHA])
GREY_ALPHA = np.dstack([GREY, ALPHA])
P3 = bytes([12, 13, 0, 1])
SRGB = bytes([1, 13, 0, 1])


def read(data):
    return read_image(data, 10**6)


def deep(pixels):
    return pixels.astype(np.uint16) * 257


def tiff(pixels, **tags):
    output = io.BytesIO()
    tifffile.imwrite(output, pixels, **tags)
    return output.getvalue()


def twelve_bits(samples):
    bits = np.unpackbits(samples.astype(">u2")[..., None].view(np.uint8), axis=2)[..., :12]
    file = io.BytesIO(tiff(np.packbits(bits.reshape(len(bits), -1), axis=1), metadata=None))
    with tifffile.TiffFile(file) as opened:
        opened.pages.first.tags["ImageWidth"].overwrite(samples.shape[1])
        opened.pages.first.tags["BitsPerSample"].overwrite(12)
    return file.getvalue()


PREMULTIPLIED = np.dstack([deep(RGB) * (ALPHA[..., None] / 255), deep(ALPHA)]).astype(np.uint16)
PALETTE = deep(np.uint8([np.arange(256), np.arange(256) // 2, 255 - np.arange(256)]))
WITH_ALPHA = {"extrasamples": ["unassalpha"]}
TIFFS = {
    "premultiplied": (tiff(PREMULTIPLIED, photometric="rgb", extrasamples=["assocalpha"]), RGBA),
    "12 bits": (twelve_bits(deep(GREY)), GREY),
    "1 bit": (tiff(GREY > 99, photometric="minisblack"), 255 * (GREY > 99)),
    "planar": (
        tiff(GREY_ALPHA.transpose(2, 0, 1), planarconfig="separate", photometric=1, **WITH_ALPHA),
        GREY_ALPHA,
    ),
    "white is zero": (
        tiff(np.dstack([~GREY, ALPHA]), photometric="miniswhite", **WITH_ALPHA),
        GREY_ALPHA,
    ),
    "big": (tiff(RGB, bigtiff=True, byteorder=">", compression="zstd", tile=(16, 16)), RGB),
    "inks": (
        tiff(np.dstack([~RGB, 0 * GREY, ALPHA]), photometric=5, planarconfig=1, **WITH_ALPHA),
        RGBA,
    ),
    "palette": (tiff(GREY, colormap=PALETTE), PALETTE.T[GREY] >> 8),
    "one row": (tiff(RGB[:1], photometric="rgb", compression="lzw"), RGB[:1]),
}


@pytest.mark.parametrize("name", TIFFS)
def test_tiff_is_read_by_its_tags(name):
    data, wanted = TIFFS[name]
    pixels = read(data).pixels
    np.testing.assert_allclose(pixels / (257 if pixels.itemsize == 2 else 1), wanted, atol=0.1)


@pytest.mark.parametrize(
    ("mode", "compression"), [("RGB", "jpeg"), ("YCbCr", "raw"), ("1", "group4")]
)
def test_tiff_as_libtiff_writes_it(mode, compression):
    output, source = io.BytesIO(), Image.fromarray(RGB).convert(mode)
    source.save(output, "TIFF", compression=compression.replace("raw", "tiff_lzw"))
    wanted = np.array(source.convert("L" if mode == "1" else "RGB"))
    assert psnr(wanted, read(output.getvalue()).pixels) > 25


def dds(body, code=b"", masks=(0,) * 5, flags=4, kinds=0, layers=1, size=(16, 24)):
    """`code` is four letters, or a DXGI number."""
    extension = struct.pack("<5I", code, 3, 0, layers, 0) if isinstance(code, int) else b""
    start = struct.pack("<4s7I44x", b"DDS ", 124, 0x1007, *size, 0, 0, 1)
    form = struct.pack("<2I4s5I", 32, flags, b"DX10" if extension else code, *masks)
    return start + form + struct.pack("<2I12x", 0x1000, kinds) + extension + bytes(body.data)


def words(*fields):
    """(values, bits) from the lowest bit up, as 32-bit words."""
    shifts = np.cumsum([0] + [bits for _, bits in fields]).tolist()
    return sum(v.astype("<u4") << shift for (v, _), shift in zip(fields, shifts, strict=False))


BGRA = np.ascontiguousarray(RGBA[..., [2, 1, 0, 3]])
TEN_BITS = words(*((deep(RGB[..., c]) >> 6, 10) for c in range(3)), (0 * GREY + 3, 2))
RED_BLOCK = np.uint8([0, 0xF8] + [0] * 6)
DDS_FILES = {
    "B8G8R8A8_UNORM_SRGB": (dds(BGRA, 91), RGBA),
    "B8G8R8X8_UNORM": (dds(BGRA, 88), RGB),
    "R16_UNORM": (dds(deep(GREY), 56), GREY),
    "R8G8_UNORM": (dds(RGB[..., :2].copy(), 49), RGB * [1, 1, 0]),
    "R10G10B10A2_UNORM": (dds(TEN_BITS, 24), np.dstack([RGB, 0 * GREY + 255])),
    "A16B16G16R16": (dds(deep(RGBA), b"\x24\0\0\0"), RGBA),
    "L16": (dds(deep(GREY), masks=(16, 0xFFFF, 0, 0, 0), flags=0x20000), GREY),
    "A8": (dds(GREY.copy(), masks=(8, 0, 0, 0, 0xFF), flags=2), GREY),
    "BC1_UNORM_SRGB": (dds(RED_BLOCK, 72, size=(3, 2)), np.tile([255, 0, 0, 255], (3, 2, 1))),
}


@pytest.mark.parametrize("name", DDS_FILES)
def test_dds_is_read_by_its_codes(name):
    data, wanted = DDS_FILES[name]
    pixels, colour, *_ = read(data)
    np.testing.assert_allclose(pixels / (257 if pixels.itemsize == 2 else 1), wanted, atol=0.3)
    assert (colour.srgb == 0) == name.endswith("SRGB")


def test_a_float_dds_keeps_its_range():
    assert read(dds(np.linspace(-3, 9, 16 * 24, dtype="<f4"), 41)).transfer.float_range == (-3, 9)


@pytest.mark.parametrize("pixels", [GREY, GREY_ALPHA, RGB, RGBA, deep(GREY), deep(RGBA)])
def test_written_dds_has_its_masks_inside_the_pixel(pixels):
    data = write_image(Raster(pixels), ".dds").data
    bits, *masks = struct.unpack_from("<5I", data, 88)
    assert bits != 24, "Direct3D 11 has no such format"
    assert sum(masks) == (2 ** (8 * pixels[0, 0].nbytes) - 1 if bits else 0)
    np.testing.assert_array_equal(read(data).pixels, pixels, strict=True)
    if pixels.itemsize == 1:
        np.testing.assert_array_equal(load(io.BytesIO(data)), pixels)
        older = io.BytesIO()
        Image.fromarray(pixels).save(older, "DDS")
        np.testing.assert_array_equal(read(older.getvalue()).pixels, pixels)


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        (dds(BGRA, 91, kinds=0xFE00), "cube map"),
        (dds(BGRA, 91, layers=2), "array"),
        (dds(BGRA, 95), "BC6H_UF16"),
        (dds(BGRA, 31), "R8G8B8A8_SNORM"),
        (dds(BGRA, b"YUY2"), "YUY2"),
        (dds(BGRA[:4], 91), "truncated"),
        (tiff(GREY.astype(np.int16)), "signed 16-bit"),
        (b"8BPS\0\1", "Photoshop"),
        (bytes(imagecodecs.jpegxl_encode(RGB)), "JPEG XL"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_what_cannot_be_read_is_named(data, cause):
    with pytest.raises(InputError, match=cause) as refusal:
        read(data)
    assert "damaged" not in str(refusal.value)


def test_a_tga_that_declares_no_alpha_is_opaque():
    header = struct.pack("<3B9x2H2B", 0, 0, 2, 24, 16, 32, 0x20)
    picture = read(header + (BGRA * np.uint8([1, 1, 1, 0])).tobytes())
    np.testing.assert_array_equal(picture.pixels, RGB)
    assert (picture.note, "declares no alpha" in read(header + BGRA.tobytes()).note) == ("", True)


def png(**chunks):
    plain = bytes(imagecodecs.png_encode(np.ascontiguousarray(RGB)))
    added = b"".join(
        struct.pack(">I", len(body)) + whole + struct.pack(">I", zlib.crc32(whole))
        for kind, body in chunks.items()
        for whole in [kind.encode() + body]
    )
    return plain[:33] + added + plain[33:]


def iccp(profile):
    return b"name\0\0" + zlib.compress(profile)


def test_the_colour_chunk_of_highest_rank_wins():
    srgb, gamma = (
        ImageCms.ImageCmsProfile(ImageCms.createProfile("sRGB")).tobytes(),
        bytes([0, 1, 0, 0]),
    )
    assert read(png(cICP=SRGB, iCCP=iccp(b"wide"))).colour == Colour(srgb=0)
    assert read(png(cICP=P3, sRGB=b"\1")).colour == Colour(code_points=P3)
    assert read(png(iCCP=iccp(b"wide"), sRGB=b"\1")).colour == Colour(profile=b"wide")
    assert read(png(iCCP=iccp(srgb), gAMA=gamma)).colour == Colour(srgb=0)
    assert read(png(sRGB=b"\1", gAMA=gamma)).colour == Colour(srgb=1)


def test_large_metadata_is_no_obstacle():
    xmp = b"XML:com.adobe.xmp\0\1\0\0\0" + zlib.compress(bytes(3 << 20))
    assert len(read(png(iCCP=iccp(bytes(3 << 20)), iTXt=xmp)).colour.profile) == 3 << 20


def test_deep_avif_keeps_its_depth_and_its_colour_space(cli):
    options = {"level": 100, "bitspersample": 10, "primaries": 9, "transfer": 16}
    Path("a.avif").write_bytes(imagecodecs.avif_encode(deep(RGB) >> 6, **options))
    assert (
        cli("encode", "a.avif", "--lossless", "-q") == cli("decode", "a.txc", "-q") == (0, "", [])
    )
    data = Path("a.png").read_bytes()
    assert b"cICP" + bytes([9, 16, 0, 1]) in data
    np.testing.assert_allclose(imagecodecs.png_decode(data), deep(RGB), atol=64)


def test_nothing_is_dropped_in_silence(cli):
    Path("wide.png").write_bytes(png(cICP=P3))
    cli("encode", "wide.png", "--lossless")
    status, _, (warning,) = cli("decode", "wide.txc", "-o", "wide.tga")
    assert (status, "cannot hold this picture's colour space" in warning) == (0, True)
    save(RGB, "pages.tif", save_all=True, append_images=[Image.fromarray(~RGB)])
    assert "first of its 2 pages" in cli("encode", "pages.tif", "--lossless")[2][0]
