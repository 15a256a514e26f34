"""Return the endless shader, and that of a terrain, in each language. Both are written in GLSL.

native/build.py runs this file on its own, so it imports nothing of texcodec.
"""

import re
from collections.abc import Callable, Mapping
from pathlib import Path

_FOLDER = Path(__file__).parent
# A terrain's textures are arrays, so each function that takes one takes a slice too.
_TO_ARRAYS = {
    r"precision highp sampler2D;": "precision highp sampler2DArray;",
    r"sampler2D (\w+)": r"sampler2DArray \1, int slice",
    r"\(table(?=[,)])": "(table, slice",
    r"texelFetch\(table, slice, (\w+)": r"texelFetch(table, ivec3(\1, slice)",
    r"textureGrad\(map, ([\w.]+)": r"textureGrad(map, vec3(\1, float(slice))",
}
# HLSL and WGSL keep a texture and its sampler apart.
_WITH_SAMPLERS = {
    r"(?s)// On OpenGL ES.*?#endif\n\n": "",
    r"(sampler2D\w* (?:map|details)), ": r"\1, SamplerState state, ",
    r"(txcSample\(\w+|txcLayer\(tables, colours, details), ": r"\1, state, ",
}
_TO_HLSL = {
    r"texelFetch\((\w+), (\w+), 0\)": r"\1.Load(int3(\2, 0))",
    r"texelFetch\((\w+), (ivec3\(.*?\)), 0\)": r"\1.Load(int4(\2, 0))",
    r"textureGrad\((\w+), ": r"\1.SampleGrad(state, ",
    r"sampler2D": "Texture2D",
    r"\bivec(\d)": r"int\1",
    r"\bvec(\d)": r"float\1",
    r"\bmix\(": "lerp(",
    r"\bfract\(": "frac(",
    r"\bdFd([xy])": r"dd\1",
    r"(?m)^const ": "static const ",
}
_TYPE = r"(?:[iu]?vec\d|float|u?int|bool|sampler2D\w*|SamplerState|Txc\w+)"
_TO_WGSL: dict[str, str | Callable[[re.Match], str]] = {
    r"(?s)#ifdef \w+\n(?:(?!#endif).)*?(?:#else\n(.*?))?#endif\n": r"\1",
    r" *//.*": "",
    r"(?m)^( *)(if \(.*?\)|else) (?!\{)((?:return|continue|[\w.]+ [+*]?=).*;)$": r"\1\2 { \3 }",
    rf"(?m)^({_TYPE}) (\w+)\((.*)\) \{{": r"fn \2(\3) -> \1 {",
    r"(?ms)^struct .*?\};": lambda found: found[0].replace("};", "}").replace(";", ","),
    rf"(?m)(^ +|for \()({_TYPE}) (\w+)( =|;)": r"\1var \3: \2\4",
    rf"\b({_TYPE}) (\w+)": r"\2: \1",
    r"ivec3\((\w+), slice\)": r"\1, slice",
    r"vec3\(([\w.]+), float\(slice\)\)": r"\1, slice",
    r"texelFetch": "textureLoad",
    r"textureGrad\((\w+), ": r"textureSampleGrad(\1, state, ",
    r"sampler2DArray": "texture_2d_array<f32>",
    r"sampler2D": "texture_2d<f32>",
    r"SamplerState": "sampler",
    r"\bvec(\d)": r"vec\1f",
    r"\bivec(\d)": r"vec\1i",
    r"\bfloat\b": "f32",
    r"\bint\b": "i32",
    r"\buint\b": "u32",
}


def glsl() -> str:
    return (_FOLDER / "endless.glsl").read_text("utf-8")


def terrain_glsl() -> str:
    """Return the include for a terrain, which has the endless shader within it."""
    _, functions = glsl().split("\n\n", 1)
    own = (_FOLDER / "terrain.glsl").read_text("utf-8")
    return own.replace("ENDLESS\n", _rewritten(functions, _TO_ARRAYS))


def as_hlsl(text: str) -> str:
    return _rewritten(_rewritten(text, _WITH_SAMPLERS), _TO_HLSL)


def as_wgsl(text: str) -> str:
    """Return one of our shaders in WGSL. This knows only as much of GLSL as they use."""
    converted = _rewritten(_rewritten(text, _WITH_SAMPLERS), _TO_WGSL)
    while (mark := converted.rfind("?")) >= 0:
        converted = _with_select(converted, mark)
    return converted


def _rewritten(text: str, rules: Mapping[str, str | Callable[[re.Match], str]]) -> str:
    for pattern, replacement in rules.items():
        text = re.sub(pattern, replacement, text)
    return text


def _with_select(text: str, mark: int) -> str:
    """Return the text with the conditional expression round this "?" as a call of `select`."""
    start = _end_of_expression(text, mark, -1) + 1
    colon = _end_of_expression(text, mark, 1)
    end = _end_of_expression(text, colon, 1)
    condition, chosen, other = text[start:mark], text[mark + 1 : colon], text[colon + 1 : end]
    return f"{text[:start]} select({other}, {chosen}, ({condition})){text[end:]}"


def _end_of_expression(text: str, place: int, step: int) -> int:
    """Return the place of the first mark, ahead or behind, that is no part of an expression."""
    depth = 0
    while True:
        place += step
        depth += step * ((text[place] == "(") - (text[place] == ")"))
        follows_statement = text.endswith(("return ", " = ", "+= "), 0, place + 1)
        if depth < 0 or (depth == 0 and (text[place] in ",;:" or follows_statement)):
            return place
