"""What Python and JavaScript repeat of the C core must agree with it. The compiler is the judge."""

import ctypes
import json
import re
import subprocess
import sys

import numpy as np
import pytest
from support.samples import ROOT

from texcodec import __version__, errors, limits
from texcodec.container import fields, format2, frame, model_fields
from texcodec.encoder.parameters import level_models
from texcodec.encoder.picture import finishing, regions, tuning
from texcodec.meaning.contents import CONTENTS
from texcodec.meaning.roles import ROLES
from texcodec.model import channels, columns, endless, layers, levels, stationary
from texcodec.native import blocks, decoder, encoder, host, mipmaps, range_coder, trials

SCRIPT = (ROOT / "web" / "decoder" / "structs.js").read_text()


def same_names(module, names):
    return {
        name: getattr(module, name if hasattr(module, name) else f"_{name}")
        for name in names.split()
    }


def in_order(prefix, names):
    return {prefix + name.upper().replace("-", "_"): place for place, name in enumerate(names)}


def layout(c_name, structure, **c_members):
    """`c_members` has those that go by another name in C."""
    places = {name: getattr(structure, name) for name, _ in structure._fields_}
    facts = {f"sizeof({c_name})": ctypes.sizeof(structure)}
    for name, place in places.items():
        member = c_members.get(name, name)
        facts[f"offsetof({c_name}, {member})"] = place.offset
        facts[f"sizeof((({c_name} *)0)->{member})"] = place.size
    return facts


def version(text):
    major, minor, patch = map(int, text.split("."))
    return {"TXC_VERSION": 10000 * major + 100 * minor + patch}


def python_facts():
    """For each C file, the value that Python assumes for each expression."""
    statuses = {kind: status for status, kind in reversed(decoder._ERRORS.items())}
    tags = {name: tag for tag, name in format2.SECTIONS.items()}
    sections = {"MODEL": "stationary model", "COLUMNS": "column model"} | {
        name.upper().replace(" ", "_").replace("DRAWN", "SYNTHESISED"): name
        for name, tag in tags.items()
        if tag % 2 == 0 and "model" not in name
    }
    return {
        "decoder/txc.c": {
            "TXC_MAX_MAPS": limits.MAX_CHANNELS,
            "TXC_MAX_SIDE": limits.MAX_SIDE,
            "TXC_MAX_ORIGIN": limits.MAX_ORIGIN,
            "TXC_MAX_LEVEL": limits.MAX_LEVEL,
            "TXC_MAX_NAME": decoder._MAX_NAME,
            "TXC_TILE": decoder._TILE,
            "TXC_WINDOW": decoder._WINDOW,
            "TXC_ENDLESS": decoder._ENDLESS,
            "TXC_TABLE_WIDTH": decoder._TABLE_WIDTH,
            "3 + 2 * (SECTION_ENDLESS - REQUIRED_KINDS)": tags["endless"],
            **layout("txc_endless", decoder._Endless),
            "TXC_NOT_TXC": statuses[errors.NotTxcError],
            "TXC_TRUNCATED": statuses[errors.TruncatedError],
            "TXC_CORRUPT": statuses[errors.CorruptError],
            "TXC_TOO_NEW": statuses[errors.TooNewError],
            "TXC_OVER_LIMIT": statuses[errors.LimitError],
            "TXC_NO_MEMORY": statuses[MemoryError],
            "TXC_BAD_ARGUMENT": statuses[errors.InputError],
            "REQUIRED_KINDS": len(sections),
            "3 + 2 * (SECTION_MEANINGS - REQUIRED_KINDS)": tags["meanings"],
            **in_order("TXC_HOLDS_", CONTENTS),
            **layout("txc_meaning", decoder.MapMeaning),
            **{f"2 * SECTION_{c_name}": tags[name] for c_name, name in sections.items()},
            **in_order("TXC_", ROLES),
            **layout("txc_map", decoder.MapHeader),
            **layout("txc_header", decoder.Header),
            **layout("txc_request", decoder.Request),
            **layout("txc_surface", decoder._Surface),
            **layout("txc_texture", blocks.Texture),
            **in_order("TXC_", blocks.BLOCK_FORMATS),
            **version(__version__),
            **layout("txc_host", host._Host),
            **same_names(limits, "MAX_CHANNELS MAX_ORDER"),
            **same_names(format2, "GRID"),
        },
        "decoder/container_frame.c": same_names(format2, "VERSION")
        | same_names(frame, "MAX_VARINT_BYTES"),
        "decoder/container_image.c": {
            "AXIS_ONE": channels.AXIS_SCALE,
            "MAX_FIELD_BITS": fields._MAX_FIELD_BITS,
        },
        "decoder/synthesis_model.c": {
            "LAG_COUNT": len(stationary.LAGS),
            "MAX_MANTISSA": columns.MAX_INTEGER,
            **same_names(model_fields, "FIRST_EXPONENT MAX_EXPONENT NEAR_LAGS"),
            **same_names(stationary, "COUPLED_PLANES"),
            **same_names(levels, "MAX_LEVELS MIN_PERIOD MAX_PERIOD MAX_PERIOD_AREA"),
        },
        "decoder/synthesis_shaping_fields.c": {
            "MIN_LOG_GAIN": levels.LOG_GAIN_RANGE[0],
            "MAX_LOG_GAIN": levels.LOG_GAIN_RANGE[1],
            "KNOTS": len(levels.KNOTS),
            **same_names(levels, "FILTER_SIDE LINK_SIDE MAX_LINKS LINK_ONE MAX_LINK_TAP"),
            **same_names(levels, "GAIN_ONE GAIN_PLANES GAIN_INPUT_LIMIT"),
            **same_names(levels, "MAX_COEFFICIENT MAX_SCALE"),
            **same_names(levels, "MAX_BANKS WIDE_BANK_COST CALM_GAIN_ONE"),
            **same_names(trials, "FILTER_TAPS"),
        },
        "decoder/endless_table.c": same_names(
            endless,
            "MAX_ENDLESS_SIDE MAX_CUTS MAX_CHOICES MAX_UNIT VARIATION_ONE MAX_VARIATION",
        ),
        "decoder/synthesis_activity.c": {"MAX_FACTOR": levels.MAX_ACTIVITY_FACTOR},
        "decoder/mipmap_filter.h": layout("Filtering", mipmaps.Filtering),
        "decoder/picture_detail.c": {
            "OCTAVE": layers.STEP_OCTAVE,
            "1 << MAX_BORDER_LOG": layers.MAX_BORDER_OVERLAP,
            "MAX_WEIGHT": layers.MAX_PIXEL_WEIGHT,
            **same_names(
                layers, "TILE_SIDE GRAIN_BANDS GRAIN_STRENGTH_ONE MAX_GRAIN_GAIN FINEST_STEP"
            ),
            **same_names(layers, "STEP_BITS MAX_PLATEAUS TAP_ONE MAX_TAP"),
            **same_names(layers, "MAX_GUIDE_RADIUS MAX_GUIDES"),
        },
        "encoder/encode_tile.c": {
            "STEP_REGION": regions.REGION,
            "OCTAVE / REGION_STEP_UNIT": regions.REGION_STEPS_PER_OCTAVE,
            "sizeof(TraceRow) / 4": encoder.TRACE_COLUMNS,
            **same_names(encoder, "STEP_REGIONS"),
            **same_names(layers, "MAX_TILE_STEP"),
            **same_names(tuning, "MIN_BLOCK_SIDE_LOG"),
            **layout(
                "SearchSettings",
                encoder.Search,
                plain_shapes="shapes[0]",
                lapped_shapes="shapes[1]",
            ),
            **layout(
                "TileJob",
                encoder.TileJob,
                trace_rows="trace.rows",
                trace_room="trace.room",
                trace_count="trace.count",
            ),
        },
        "encoder/pixel_writer.c": {
            "1 << WEIGHT_BITS": layers.PIXEL_WEIGHT_ONE,
            **same_names(encoder, "LITERALS_ONLY WITH_CANDIDATES WITH_PALETTE"),
            **layout("PixelJob", encoder._PixelJob),
        },
        "binding/inspect.c": {
            "MAX_PERIOD": decoder._SPECTRUM_SIDE,
            **layout("Summary", decoder.Summary),
        },
        "format1/passes.c": layout("RangeCoder", range_coder._State),
    }


def in_script(name):
    """A list, or an object of numbers."""
    text = re.search(rf"const {name} = (\[.*?\]|{{.*?}});", SCRIPT, re.DOTALL)[1]
    return json.loads(re.sub(r",\s*(?=[]}])", "", re.sub(r"(\w+):", r'"\1":', text)))


def javascript_facts():
    facts = in_order("TXC_", in_script("ROLES")) | in_order("TXC_", in_script("CODES"))
    facts |= in_order("TXC_HOLDS_", in_script("CONTENTS"))
    facts["TXC_DATA + 1"] = len(in_script("ROLES"))
    for name in "header", "map", "meaning", "request", "surface", "texture", "endless":
        places = in_script(name.upper().replace("ENDLESS", "ENDLESS_INFO"))
        facts[f"sizeof(txc_{name})"] = places.pop("size")
        places = {member.replace("room", "size"): place for member, place in places.items()}
        facts |= {f"offsetof(txc_{name}, {member})": place for member, place in places.items()}
    for name, value in re.findall(r"^export const (\w+) = ([\d *]+);", SCRIPT, re.MULTILINE):
        facts[f"TXC_{name}"] = value.replace("2 **", "1 <<")
    formats = (ROOT / "web" / "decoder" / "formats.js").read_text()
    facts |= in_order("TXC_", re.findall(r'([\w-]+)"?: { glFormat', formats))
    package = json.loads((ROOT / "web" / "package.json").read_text())
    return facts | version(package["version"])


def disagreements(file, facts, folder, *flags):
    lines = [f'_Static_assert(({fact}) == ({value}), "{fact}");' for fact, value in facts.items()]
    (folder / "facts.c").write_text("\n".join([f'#include "{file}"', *lines]))
    command = [
        sys.executable,
        "-m",
        "ziglang",
        "cc",
        *flags,
        "-I",
        ROOT / "native",
        "-c",
        "facts.c",
    ]
    done = subprocess.run(command, cwd=folder, capture_output=True, text=True, check=False)
    return re.findall(r"error: (.*)", done.stderr) or [done.stderr] * bool(done.returncode)


@pytest.mark.parametrize("file", python_facts())
def test_python_agrees_with_c(file, tmp_path):
    assert disagreements(file, python_facts()[file], tmp_path) == []


def test_javascript_agrees_with_webassembly(tmp_path):
    assert disagreements("txc.h", javascript_facts(), tmp_path, "-target", "wasm32-wasi") == []


def test_a_disagreement_is_noticed(tmp_path):
    (found,) = disagreements("txc.h", {"TXC_MAX_MAPS": 16, "TXC_NORMAL": 2}, tmp_path)
    assert "TXC_NORMAL" in found


@pytest.mark.parametrize(
    ("file", "name", "held"),
    [
        ("kernels.h", "KNOT_POSITIONS", levels._KNOT_POSITIONS),
        ("synthesis_shaping_fields.c", "KNOT_STEPS", levels._KNOT_STEPS),
        ("picture_finish.c", "EDGE_OFFSETS", layers.EDGE_OFFSETS),
        ("picture_spectrum.c", "BAND_EDGES", finishing._BAND_EDGES),
        ("synthesis_noise.c", "CROSSOVER_START", level_models._CROSSOVER),
    ],
)
def test_tables_agree(file, name, held):
    text = (ROOT / "native" / "decoder" / file).read_text()
    values = re.search(rf"{name}(?:\[.*?\])? = ({{.*?}};|[\d.]+)", text, re.DOTALL)[1]
    assert list(map(float, re.findall(r"-?[\d.]+", values))) == np.ravel(held).tolist()
