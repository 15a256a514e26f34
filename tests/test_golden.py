"""Released files keep opening, and the format pages describe them."""

import itertools
from collections import defaultdict

import numpy as np
import pytest
import reference
from samples import GOLDEN, image, load, program, stacked

import texcodec
from texcodec.container import format2
from texcodec.format1.contents import SECTIONS, read
from texcodec.format1.transform import BLOCK_SIDES

NAMES = sorted(path.stem for path in GOLDEN.glob("*.txc"))


ALL_NAMES = NAMES + sorted(f"2/{path.stem}" for path in GOLDEN.glob("2/*.txc"))


@pytest.mark.parametrize("decoder", [stacked, reference.decode])
@pytest.mark.parametrize("name", ALL_NAMES)
def test_golden_files_decode_to_within_one_code_value(name, decoder):
    difference = (
        decoder((GOLDEN / f"{name}.txc").read_bytes()) - np.load(GOLDEN / f"{name}.npz")["pixels"]
    )
    assert np.abs(difference).max() <= 1
    # Only a value that lies next to a rounding threshold may move.
    assert np.abs(difference).mean() < 0.01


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
        uses = {"lapped": block.is_lapped, "guides": bool(last.guides), "grain": bool(tile.dose)}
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
