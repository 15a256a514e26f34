"""Imports point one way."""

import ast

from samples import ROOT

LAYERS = [
    {"__main__", "__init__"},
    {"cli"},
    {"experiments", "gltf", "viewer"},
    {"batch"},
    {"codec"},
    {"coding", "format1", "gpu"},
    {"fitting"},
    {"container", "imagefiles"},
    {"synthesis"},
    {"model"},
    {"extension"},
    {"native"},
    {"fft", "storage", "threads", "colour", "limits", "progress", "roles"},
    {"errors", "forks", "process", "__version__"},
]
DEPTH = {name: depth for depth, names in enumerate(LAYERS) for name in names}


def test_imports_point_down():
    upward = []
    for path in (ROOT / "texcodec").rglob("*.py"):
        parts = path.relative_to(ROOT / "texcodec").with_suffix("").parts
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            if isinstance(node, ast.ImportFrom) and node.level == len(parts):
                names = [node.module.split(".")[0]] if node.module else [a.name for a in node.names]
                upward += [(parts, name) for name in names if DEPTH[name] <= DEPTH[parts[0]]]
    assert upward == []
