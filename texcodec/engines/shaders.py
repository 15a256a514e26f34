"""Return the one endless shader in each language."""

import re
from importlib.resources import files

_HLSL = {
    r"(?s)// On OpenGL ES.*?#endif\n\n": "",
    r"texelFetch\((\w+), (\w+), 0\)": r"\1.Load(int3(\2, 0))",
    r"textureGrad\((\w+), ": r"\1.SampleGrad(state, ",
    r"sampler2D map": "Texture2D map, SamplerState state",
    r"txcSample\((\w+), taps": r"txcSample(\1, state, taps",
    r"sampler2D": "Texture2D",
    r"\bivec(\d)": r"int\1",
    r"\bvec(\d)": r"float\1",
    r"\bmix\(": "lerp(",
    r"\bfract\(": "frac(",
    r"\bdFd([xy])": r"dd\1",
    r"(?m)^const ": "static const ",
}


def glsl() -> str:
    return files(__package__).joinpath("endless.glsl").read_text("utf-8")


def hlsl() -> str:
    text = glsl()
    for pattern, replacement in _HLSL.items():
        text = re.sub(pattern, replacement, text)
    return text
