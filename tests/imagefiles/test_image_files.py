"""Image files as people have them, checked against other readers."""

import io
import struct
from pathlib import Path

import numpy as np
import png
import pytest
import tifffile
from PIL import Image, ImageCms, ImageOps, PngImagePlugin
from support.samples import image, load, psnr, save

from texcodec.errors import InputError
from texcodec.imagefiles.raster import Raster
from texcodec.imagefiles.read import read_image
from texcodec.imagefiles.write import write_image

SOURCE = image("leaves", 24, 40)
DEEP = np.random.default_rng(0).integers(0, 65536, (9, 14, 4)).astype(np.uint16)


def encoded(picture, name, **options):
    output = io.BytesIO()
    picture.save(output, name, **options)
    return output.getvalue()


def read(data):
    return read_image(data, 10**6).pixels


def by_pypng(data):
    """Pixels at 8 or 16 bits, by an independent reader."""
    reader = png.Reader(bytes=data)
    reader.preamble()
    reader.sbit = None
    width, height, rows, info = reader.asDirect()
    pixels = np.array([list(row) for row in rows]).reshape(height, width, -1)
    if info["bitdepth"] == 16:
        return pixels.astype(np.uint16)
    return (pixels * 255 // (2 ** info["bitdepth"] - 1)).astype(np.uint8)


@pytest.mark.parametrize("part", range(4))
def test_pngsuite_round_trips(shared, cli, part):
    paths = [path for path in sorted((shared / "pngsuite").glob("*.png")) if path.name[0] != "x"]
    assert len(paths) > 100
    for path in paths[part::4]:
        assert cli("encode", path, "-o", "a.txc", "--quality", 100, "-fq") == (0, "", []), path.name
        assert cli("decode", "a.txc", "-fq") == (0, "", [])
        source, back = by_pypng(path.read_bytes()), by_pypng(Path("a.png").read_bytes())
        assert (back.shape, back.dtype) == (source.shape, source.dtype), path.name
        assert psnr(source, back) >= 45, path.name


@pytest.mark.parametrize("channels", [1, 2, 3, 4])
@pytest.mark.parametrize("dtype", [np.uint8, np.uint16])
def test_png_and_tiff_hold_every_layout(channels, dtype):
    pixels = DEEP[..., :channels].astype(dtype).squeeze()
    as_png, as_tiff = (write_image(Raster(pixels), suffix).data for suffix in (".png", ".TIF"))
    for back in (
        by_pypng(as_png).squeeze(),
        tifffile.imread(io.BytesIO(as_tiff)),
        read(as_png),
        read(as_tiff),
    ):
        np.testing.assert_array_equal(back, pixels, strict=True)


def test_interlacing_and_transparent_colours():
    output = io.BytesIO()
    png.Writer(3, 2, greyscale=True, bitdepth=2, interlace=True, transparent=1).write(
        output, [[0, 1, 2], [3, 1, 0]]
    )
    assert read(output.getvalue()).tolist() == [
        [[0, 255], [85, 0], [170, 255]],
        [[255, 255], [85, 0], [0, 255]],
    ]


@pytest.mark.parametrize("suffix", ["jpg", "tga", "tif", "bmp", "webp", "dds"])
def test_formats_are_told_by_content_and_written_by_suffix(cli, suffix):
    Path(save(SOURCE, f"in.{suffix}")).rename("misnamed.png")
    assert cli("encode", "misnamed.png", "--quality", 100)[0] == 0
    assert cli("decode", "misnamed.txc", "-o", f"out.{suffix.upper()}")[0] == 0
    with Image.open(f"out.{suffix.upper()}") as out, Image.open("misnamed.png") as source:
        assert out.format == source.format
        assert psnr(np.array(source), np.array(out)) > (33 if suffix == "jpg" else 45)


def test_cmyk_and_planar_tiffs():
    inks = Image.fromarray(SOURCE).convert("CMYK")
    deep, planar = io.BytesIO(), io.BytesIO()
    tifffile.imwrite(deep, np.array(inks).astype(np.uint16) * 257, photometric="separated")
    tifffile.imwrite(
        planar,
        DEEP[..., :3].transpose(2, 0, 1),
        photometric="rgb",
        planarconfig="separate",
        byteorder=">",
    )
    np.testing.assert_array_equal(read(encoded(inks, "TIFF")), SOURCE)
    np.testing.assert_array_equal(read(deep.getvalue()), SOURCE)
    np.testing.assert_array_equal(read(planar.getvalue()), DEEP[..., :3])


@pytest.mark.parametrize("name", ["JPEG", "PNG", "TIFF", "WEBP"])
@pytest.mark.parametrize("orientation", range(1, 9))
def test_exif_rotation_is_applied_once(name, orientation):
    marked = Image.fromarray(SOURCE)
    exif = marked.getexif()
    exif[0x0112] = orientation
    wanted = np.array(ImageOps.exif_transpose(marked))
    picture = read_image(
        encoded(
            Image.fromarray(SOURCE), name, exif=exif, **({} if name == "TIFF" else {"quality": 98})
        ),
        10**6,
    )
    assert psnr(wanted, picture.pixels) > 25
    with Image.open(io.BytesIO(write_image(picture, f".{name}").data)) as written:
        assert written.getexif().get(0x0112, 1) == 1


def test_colour_information_survives(cli):
    srgb = ImageCms.ImageCmsProfile(ImageCms.createProfile("sRGB")).tobytes()
    other_primaries = (
        srgb.replace(b"rXYZ", b"tmp_").replace(b"gXYZ", b"rXYZ").replace(b"tmp_", b"gXYZ")
    )
    chunks = PngImagePlugin.PngInfo()
    chunks.add(b"gAMA", struct.pack(">I", 70000))
    chunks.add(b"cHRM", struct.pack(">8I", 31270, 32900, 64000, 33000, 21000, 71000, 15000, 6000))
    save(SOURCE, "in/plain.png")
    save(SOURCE, "in/srgb.png", icc_profile=srgb)
    save(SOURCE, "in/wide.png", icc_profile=other_primaries)
    save(SOURCE, "in/gamma.png", pnginfo=chunks)
    assert cli("encode", "in", "-o", "txc", "--quality", 0, "-j", 1)[0] == 0
    assert cli("decode", "txc", "-o", "out", "-j", 1)[0] == 0

    def info(path):
        with Image.open(path) as opened:
            return opened.info

    assert Path("txc/srgb.txc").stat().st_size <= Path("txc/plain.txc").stat().st_size + 4
    assert info("out/srgb.png") == {"srgb": 0}
    for name in "plain", "wide", "gamma":
        assert info(f"out/{name}.png") == info(f"in/{name}.png")
        assert load(f"out/{name}.png").shape == SOURCE.shape


def animation(name):
    return encoded(
        Image.fromarray(SOURCE), name, save_all=True, append_images=[Image.fromarray(~SOURCE)]
    )


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        (b"", "empty"),
        (b"some text that is no picture", "not an image"),
        (b"#?RADIANCE\n", "HDR"),
        (b"v/1\x01....", "damaged"),
        (animation("PNG"), "animation"),
        (animation("GIF"), "animation"),
        (animation("WEBP"), "animation"),
        (encoded(Image.fromarray(SOURCE), "PNG")[:-200], "truncated"),
        (encoded(Image.fromarray(SOURCE), "JPEG")[:-100], "truncated"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_unusable_files_name_the_cause(data, cause):
    with pytest.raises(InputError, match=cause):
        read(data)


@pytest.mark.parametrize(
    ("pixels", "suffix"), [(DEEP, ".webp"), (DEEP.astype(np.uint8), ".jpg"), (SOURCE, ".xyz")]
)
def test_a_format_that_would_lose_something_is_refused(pixels, suffix):
    with pytest.raises(InputError, match="cannot"):
        write_image(Raster(pixels), suffix)
