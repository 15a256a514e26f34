"""Imports point one way, and decoding needs no fitting."""

import ast
import graphlib
import importlib.util
import re
import subprocess
import sys

import pytest
from support.samples import GOLDEN, ROOT

LAYERS = [
    {"__main__", "__init__"},
    {"cli"},
    {"experiments", "viewing"},
    {"gltf", "peers"},
    {"batch"},
    {"api"},
    {"engines", "from_example"},
    {"encoder.encode"},
    {"encoder.preview"},
    {"encoder.endless"},
    {"encoder.forms", "decoder"},
    {"encoder.picture", "format1", "gpu"},
    {"encoder.parameters"},
    {"encoder"},
    {"container", "imagefiles"},
    {"synthesis"},
    {"model"},
    {"extension"},
    {"native", "options"},
    {"goals"},
    {"block_formats", "fft", "limits", "meaning"},
    {"system"},
    {"errors"},
]
DEPTH = {name: depth for depth, names in enumerate(LAYERS) for name in names}


def layer_of(module):
    parts = module.split(".")[1:]
    return ".".join(parts[:2]) if ".".join(parts[:2]) in DEPTH else parts[0]


def test_imports_point_down():
    upward = [
        (module, imported)
        for module, imports in import_graph(ROOT / "texcodec").items()
        for imported in imports
        if layer_of(imported) != layer_of(module)
        and DEPTH[layer_of(imported)] <= DEPTH[layer_of(module)]
    ]
    assert upward == []


def import_graph(package):
    """Each module's imports within the package, those inside functions too."""
    paths = {
        ".".join(p.relative_to(package.parent).with_suffix("").parts): p
        for p in package.rglob("*.py")
    }
    graph = {name: set() for name in paths}
    for name, path in paths.items():
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            if isinstance(node, ast.ImportFrom) and node.level:
                relative = "." * node.level + (node.module or "")
                module = importlib.util.resolve_name(relative, name.rpartition(".")[0])
                graph[name] |= {module, *(f"{module}.{a.name}" for a in node.names)} & set(paths)
    return graph


def test_no_modules_import_each_other(tmp_path):
    graphlib.TopologicalSorter(import_graph(ROOT / "texcodec")).prepare()
    (tmp_path / "a.py").write_text("from .b import x")
    (tmp_path / "b.py").write_text("def f():\n    from . import a")
    with pytest.raises(graphlib.CycleError):
        graphlib.TopologicalSorter(import_graph(tmp_path)).prepare()


DECODE_ALL = """
import sys
from texcodec.cli.main import run
assert run(["decode", sys.argv[1], "-qo", sys.argv[2], "--jobs", "1"]) == 0
print(*(name for name in sys.modules if name.startswith("texcodec.")))
"""


def test_decoding_imports_no_fitting(tmp_path):
    command = [sys.executable, "-c", DECODE_ALL, GOLDEN, tmp_path]
    loaded = subprocess.check_output(command, text=True).split()
    assert "texcodec.format1.decoder" in loaded
    fitting = r"_fit$|\.(encod\w+|moments|quantise|dual|newton|trials)\b"
    assert [name for name in loaded if re.search(fitting, name)] == []
