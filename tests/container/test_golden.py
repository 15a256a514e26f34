"""Released files keep opening, and the format pages describe them."""

import hashlib
import itertools
import json
import re
from collections import defaultdict

import numpy as np
import pytest
import reference
from support.golden_crops import crops
from support.golden_views import HEADERS, VIEWS, facts_of, is_golden, view_path
from support.samples import GOLDEN, ROOT, image, load, program, stacked

import texcodec
from texcodec.container import format2
from texcodec.format1.contents import SECTIONS, read
from texcodec.format1.transform import BLOCK_SIDES
from texcodec.native.decoder import inspect

NAMES = sorted(path.stem for path in GOLDEN.glob("*.txc"))
ALL_NAMES = NAMES + sorted(f"2/{path.stem}" for path in GOLDEN.glob("2/*.txc"))
# The reference takes up to seconds a file, so the quick tests give it one of each kind.
QUICK = "2/picture", "2/picture-lossless", "2/sample-lines", "2/drawn-alpha"


def assert_golden(pixels, path):
    assert is_golden(pixels, np.load(path)["pixels"], path.name)


@pytest.mark.parametrize("name", ALL_NAMES)
def test_golden_files_decode_to_within_one_code_value(name):
    assert_golden(stacked((GOLDEN / f"{name}.txc").read_bytes()), GOLDEN / f"{name}.npz")


@pytest.mark.parametrize(
    "name",
    [pytest.param(name, marks=[pytest.mark.slow] * (name not in QUICK)) for name in ALL_NAMES],
)
def test_the_spec_gives_the_golden_pixels(name):
    assert_golden(reference.decode((GOLDEN / f"{name}.txc").read_bytes()), GOLDEN / f"{name}.npz")


@pytest.mark.parametrize(("name", "options"), VIEWS, ids=str)
def test_other_sizes_windows_and_seeds_are_golden_too(name, options):
    data = (GOLDEN / "2" / f"{name}.txc").read_bytes()
    assert_golden(stacked(data, **options), view_path(name, options))


def test_windows_are_crops_of_the_golden_pixels():
    for name, options, wanted in crops():
        found = stacked((GOLDEN / "2" / f"{name}.txc").read_bytes(), **options)
        assert np.abs(found - wanted).max() <= 1, (name, options)


def test_headers_are_golden():
    found = {path.stem: facts_of(inspect(path.read_bytes())[0]) for path in GOLDEN.glob("2/*.txc")}
    assert found == json.loads(HEADERS.read_text())


def test_the_trained_numbers_are_those_of_the_release():
    """They are part of the format, and some matter too seldom for any small file to show it."""
    numbers = re.findall(r"-?\d+", (ROOT / "native" / "decoder" / "picture_trained.c").read_text())
    assert hashlib.sha256(" ".join(numbers).encode()).hexdigest().startswith("d8bce9ae1c42bbc4cb93")


def test_golden_files_cover_format_1s_detail_layer():
    files = [read((GOLDEN / f"{name}.txc").read_bytes(), 1 << 21) for name in NAMES]
    details = [file.detail for file in files if file.detail]
    sides = {axis.side for d in details for axis in (d.lapping.down, d.lapping.across)}
    assert sides == set(BLOCK_SIDES)
    assert max(len(detail.streams) for detail in details) > 1
    assert max(len(filters) for file in files for filters in file.finish.filters) == 2


@pytest.mark.parametrize(
    ("pattern", "sections"), [("*.txc", SECTIONS), ("2/*.txc", format2.SECTIONS)]
)
def test_golden_files_cover_every_section(pattern, sections):
    seen = {
        name for path in GOLDEN.glob(pattern) for name in texcodec.info(path.read_bytes()).sections
    }
    assert seen >= set(sections.values())


@pytest.mark.slow
def test_golden_files_cover_every_mode_and_shape_of_block(monkeypatch):
    seen = defaultdict(set)

    def watch(owner, name, note):
        method = getattr(owner, name)

        def watched(self, *arguments):
            result = method(self, *arguments)
            for feature, value in note(self, result, *arguments).items():
                seen[feature].add(value)
            return result

        monkeypatch.setattr(owner, name, watched)

    def of_block(tile, _, block):
        layer, last = tile.layer, tile.layer.planes[-1]
        flags = {name: value for name, value in vars(layer).items() if "var" in name}
        parts = {
            name: bool(getattr(layer, name)) for name in ("model", "columns", "overlap", "border")
        }
        uses = {
            "lapped": block.is_lapped,
            "guides": bool(last.guides),
            "grain": bool(tile.grain_strength),
        }
        return (
            flags | parts | uses | {"sides": block.sides, "filters": len(layer.planes[0].filters)}
        )

    watch(reference.blocks.Tile, "read_block", of_block)
    watch(reference.pixels.Tile, "read", lambda tile, _: {"plateaus": bool(tile.layer.plateaus)})
    watch(
        reference.fields.Fields,
        "u",
        lambda _, value, name: {name: value} if name in ("tools", "kind") else {},
    )
    for path in GOLDEN.glob("2/picture*.txc"):
        reference.decode(path.read_bytes())
    assert seen.pop("sides") == set(itertools.product([4 << n for n in range(7)], repeat=2))
    assert seen.pop("tools") == seen.pop("filters") == {0, 1, 2}
    assert {name: values for name, values in seen.items() if values != {0, 1}} == {}
    assert len(seen) == 13


@pytest.mark.parametrize("name", ["parameters", "lines", "columns"])
def test_the_spec_covers_other_sizes_and_seeds(name):
    data, options = (GOLDEN / f"{name}.txc").read_bytes(), {"size": (37, 53), "seed": 2**63 + 5}
    assert np.abs(stacked(data, **options) - reference.decode(data, **options)).max() <= 1


def test_the_spec_covers_todays_encoder():
    data = texcodec.encode(image("leaves", 45, 70), quality=50)
    assert np.abs(stacked(data) - reference.decode(data)).max() <= 1


@pytest.mark.parametrize(("quality", "size"), [(0, "700x500"), (50, "768x512")])
@pytest.mark.slow
def test_other_thread_counts_give_the_same_pixels(tmp_path, quality, size):
    data = texcodec.encode(np.tile(image("leaves"), (2, 3, 1)), quality=quality, effort=2)

    def decoded(**environment):
        result = program("decode", "-", "--size", size, input=data, environment=environment)
        (tmp_path / "a.png").write_bytes(result.stdout)
        return load(tmp_path / "a.png").astype(int)

    one = decoded(TEXCODEC_THREADS="1", OPENBLAS_NUM_THREADS="1")
    np.testing.assert_array_equal(decoded(TEXCODEC_THREADS="5", OPENBLAS_NUM_THREADS="3"), one)
