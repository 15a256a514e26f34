"""`compare`, `bench` and `info --plot`."""

import csv
import importlib.util
import json
from html.parser import HTMLParser
from pathlib import Path

import numpy as np
import pytest
from scipy import ndimage
from skimage.metrics import peak_signal_noise_ratio
from support.samples import GOLDEN, image, load, material, psnr, save
from support.vgg16_copy import write_copy

import texcodec
from texcodec.errors import InputError
from texcodec.experiments import fingerprint, weights
from texcodec.experiments.codecs import PEERS
from texcodec.experiments.lighting import lit_views
from texcodec.experiments.metrics import load_plugins
from texcodec.experiments.texture_distance import texture_distance
from texcodec.imagefiles.raster import Raster
from texcodec.meaning.contents import Meaning
from texcodec.peers.formats import FORMATS


def test_compare(cli):
    source = image("sand", 64, 80)
    data = texcodec.encode(source)
    Path("a.txc").write_bytes(data)
    result = json.loads(
        cli("compare", save(source, "a.png"), "a.txc", "--json", "-o", "sheet.png")[1]
    )
    assert (result["bytes"], result["ratio_raw"]) == (len(data), source.size / len(data))
    assert result["psnr"] == pytest.approx(peak_signal_noise_ratio(source, texcodec.decode(data)))
    np.testing.assert_array_equal(load("sheet.png")[:, -80:], texcodec.decode(data))
    other_size = json.loads(cli("compare", "a.png", save(image("sand"), "b.png"), "--json")[1])
    assert other_size["psnr"] is None
    assert other_size["texture_distance"] > 0
    assert "inf" in cli("compare", "a.png", "a.png")[1]


def test_the_texture_distance_ignores_position_but_not_blur_or_colour():
    source = image("leaves") / 255
    moved = texture_distance(source, np.roll(source, (77, 130), (0, 1)))
    assert texture_distance(source, source) == 0
    assert texture_distance(source, ndimage.gaussian_filter(source, (1, 1, 0))) > 3 * moved
    assert texture_distance(source, source[..., ::-1]) > 3 * moved


class Page(HTMLParser):
    def __init__(self, text):
        super().__init__()
        self.tags, self.text, self.sources = set(), "", []
        self.feed(text)

    def handle_starttag(self, tag, attrs):
        self.tags.add(tag)
        self.sources += [value for name, value in attrs if name in ("src", "href")]

    def handle_data(self, data):
        self.text += data


@pytest.mark.slow
def test_bench_reports_resumes_and_keeps_names_as_text(cli, monkeypatch):
    monkeypatch.syspath_prepend(".")
    Path("own_metric.py").write_text("def worst(a, b):\n    return abs(a - 1.0 * b).max()\n")
    for name in "=1+1.png", "<b>.png":
        save(image("grass", 64, 64), f"in/{name}")
    Path("in/broken.png").write_bytes(b"no")
    arguments = "bench in -o report -j 1 --rates 1,2 --codecs texcodec,webp --method me,arma"
    arguments = *arguments.split(), "--metric", "own_metric:worst"
    status, _, errors = cli(*arguments)
    assert (status, len(errors)) == (1, 1)
    table = Path("report/results.csv").read_text()
    rows = list(csv.DictReader(table.splitlines()))
    assert {row["file"] for row in rows} == {"'=1+1.png", "<b>.png", "broken.png"}
    row = next(r for r in rows if (r["codec"], r["setting"]) == ("texcodec method=me", "2 bpp"))
    data = texcodec.encode(image("grass", 64, 64), bpp=2, method="me")
    assert int(row["bytes"]) == len(data)
    assert float(row["worst"]) == np.abs(image("grass", 64, 64) - 1.0 * texcodec.decode(data)).max()
    page = Page(Path("report/index.html").read_text())
    assert "b" not in page.tags
    assert "<b>.png" in page.text
    assert len(page.sources) > 8
    assert all(source.startswith("data:") for source in page.sources)
    cli(*arguments)
    assert Path("report/results.csv").read_text() == table, "times differ if work was redone"


def test_bench_measures_again_when_the_code_changes(cli, monkeypatch):
    monkeypatch.setattr(fingerprint, "PACKAGE", Path("code"))
    save(image("grass", 16, 16), "a.png")
    Path("code").mkdir()
    for source, parts in ("one", 2), ("one", 2), ("two", 4):
        Path("code/encoder.py").write_text(source)
        fingerprint.code_fingerprint.cache_clear()
        cli("bench", "a.png", "-o", "out", "-j", 1, "--codecs", "texcodec-lossless,png")
        assert len(list(Path("out/parts").iterdir())) == parts
    assert "Lossless bytes" in Path("out/index.html").read_text()


@pytest.mark.parametrize("peer", PEERS, ids=lambda peer: peer.name)
def test_each_peer_gives_the_picture_back(peer):
    if not FORMATS[peer.format].is_installed():
        pytest.skip("it needs the peers extra, or avifenc")
    source = image("sand", 60, 68)
    (encoded,) = peer.encodings({"": Raster(source)}, (4.0,))
    score = psnr(source, peer.decode(encoded.files[""], source.shape[:2])[..., :3])
    assert score > (100 if encoded.setting == "lossless" else 28)


def test_ten_bits_spare_avif_the_rounding_of_a_flat_picture():
    source = (image("sand", 64, 64) // 12 + np.uint8([215, 222, 233])).astype(np.uint8)
    eight, ten = (
        psnr(source, peer.decode(peer.encode(source, 99), (64, 64)))
        for peer in PEERS
        if peer.name in ("avif", "avif-10")
    )
    assert ten > eight + 2


@pytest.fixture(scope="module")
def vgg16(tmp_path_factory):
    for module in "torch", "huggingface_hub", "safetensors":
        pytest.importorskip(module)
    try:
        return weights.vgg16_file().parent
    except InputError:
        return write_copy(tmp_path_factory.mktemp("vgg16"))


@pytest.mark.slow
@pytest.mark.parametrize(("name", "wanted"), [("dists", 0.425), ("wasserstein", 18.866)])
def test_the_judges_agree_with_another_implementation(name, wanted, vgg16, monkeypatch):
    """The wanted scores are what a separate implementation of each paper gives."""
    monkeypatch.setenv(weights.FOLDER_VARIABLE, str(vgg16))
    judge, sand = load_plugins([name])[name], image("sand", 64, 128)
    assert judge(sand, image("leaves", 64, 128)) == pytest.approx(wanted, rel=1e-3)
    assert judge(sand, sand) == pytest.approx(0, abs=1e-4)


def test_a_named_metric_works_or_names_its_extra(cli):
    paths = [save(image("sand", 64, 64) // n * n, f"{n}.png") for n in (1, 32)]
    status, output, errors = cli("compare", *paths, "--metric", "ssimulacra2", "--json")
    if importlib.util.find_spec("ssimulacra2"):
        assert json.loads(output)["ssimulacra2"] < 90
    else:
        assert (status, "[metrics]" in errors[0]) == (1, True)


@pytest.mark.parametrize("name", ["lines", "columns", "flat"])
def test_info_plot(cli, name):
    assert cli("info", GOLDEN / f"{name}.txc", "--plot", "plot.png")[0] == 0
    assert load("plot.png").std() > 10


def test_the_papers_experiments_go_to_a_folder_and_overwrite_nothing(cli):
    assert cli("paper", "-o", "out", "--only", "spectra")[0] == 0
    *_, error, _ = next(
        line for line in Path("out/results.md").read_text().splitlines() if "| 512 |" in line
    ).split("|")
    assert float(error) < 1e-10 and load("out/paper-spectra.png").std() > 10
    assert "--force" in cli("paper", "-o", "out")[2][0]


def test_a_slope_toward_the_light_is_brighter_by_normals_and_by_height():
    ramp = np.tile(np.uint8(np.arange(0, 256, 8)), (32, 1))
    to_the_left = np.full((32, 32, 3), (38, 128, 218), np.uint8)

    def from_the_left(pixels, *holds):
        return lit_views({"a": Raster(pixels, meaning=Meaning(holds))})[0][8:24, 8:24].mean()

    level = from_the_left(0 * ramp, "height")
    assert from_the_left(ramp, "height") > level > from_the_left(255 - ramp, "height")
    assert from_the_left(to_the_left, *["normal"] * 3) > level + 20


def test_compare_scores_each_map_of_a_material_and_its_lit_surface(cli):
    maps = {"albedo": image("sand", 48, 48), "normal": material(48)["normal"]}
    for name, pixels in maps.items():
        save(pixels, f"in/{name}.png")
    flat = maps | {"normal": np.full((48, 48, 3), (128, 128, 255), np.uint8)}
    Path("a.txc").write_bytes(texcodec.encode(flat, lossless=True))
    found = json.loads(cli("compare", "in", "a.txc", "--json")[1])
    assert found["maps"]["albedo"]["psnr"] is None, "it is exact"
    assert found["maps"]["normal"]["angular_error"] > 3 and 10 < found["psnr"] < 35
    assert "give the source's folder" in cli("compare", "in/albedo.png", "a.txc")[2][0]


@pytest.mark.slow
def test_bench_takes_a_material_and_leaks_no_warning(cli, recwarn):
    for name in "albedo", "normal":
        save(image(f"wall/{name}", 96, 96), f"in/{name}.png")
    status, _, errors = cli("bench", "--material", "in", "-o", "out", "-j", 1, "--rates", "1,2")
    assert (status, errors, list(recwarn)) == (0, [], [])
    rows = list(csv.DictReader(Path("out/results.csv").read_text().splitlines()))
    assert {row["map"] for row in rows} == {"", "albedo", "normal"}
    assert "By PSNR, which counts" in Page(Path("out/index.html").read_text()).text


def test_a_peer_finds_the_size_of_a_large_picture_in_few_whole_encodings():
    jpeg = next(peer for peer in PEERS if peer.name == "jpeg")
    pixels = np.tile(image("leaves", 200, 200), (6, 6, 1))
    for quality in 70, 90:
        size, tried = len(jpeg.encode(pixels, quality)), {}
        assert jpeg.nearest({"": pixels}, size, tried).size == pytest.approx(size, rel=0.07)
        assert len(tried) == 1


def test_a_black_surface_shows_its_own_light():
    def flat(value, content):
        return Raster(np.full((4, 4, 3), value, np.uint8), meaning=Meaning((content,) * 3, True))

    for view in lit_views({"a": flat(0, "colour"), "b": flat((200, 0, 0), "emission")}):
        assert 200 <= view[0, 0, 0] < 220 and view[0, 0, 1] < 90
