"""Compile the C core, as a shared library and as WebAssembly, with the compiler in `ziglang`.

Run as a script, it rebuilds whatever is out of date in the checkout.
"""

import base64
import hashlib
import json
import os
import re
import runpy
import subprocess
import sys
import tempfile
from collections.abc import Callable, Iterable
from pathlib import Path

NATIVE = Path(__file__).resolve().parent
PACKAGE = NATIVE.parent / "texcodec"
WEB = NATIVE.parent / "web"
SHADERS = PACKAGE / "engines"
_SHADER_MODULE = "glsl.js"
_WORKER = "worker.js"
_FOLDERS = "decoder", "binding", "encoder", "format1"
_WEB_FOLDERS = "decoder", "gpu", "viewer", "workers"
_PAGES = {"viewer.html": "page.html", "choosing.html": "choosing.html", "model.html": "model.html"}
_FLAGS = "-O2", "-DTXC_SHARED", "-fvisibility=hidden", "-shared"
_WASM_EXPORTS = (
    "txc_read_header",
    "txc_find_preview",
    "txc_read_meanings",
    "txc_decode_level",
    "txc_read_endless",
    "txc_status_text",
    "txc_texture_size",
    "txc_blocks_from_pixels",
    "txc_decode_stripe",
    "txc_join_stripes",
    "malloc",
    "free",
)
# WASI's libc gives malloc and sines, and nothing is imported. Link-time inlining is left off, since
# browsers optimise small functions sooner.
_WASM_FLAGS = (
    "-O2",
    "-fno-lto",
    # Loop strength reduction keeps constant offsets out of WebAssembly's loads.
    "-mllvm",
    "-disable-lsr",
    "-mexec-model=reactor",
    "-msimd128",
    "-mbulk-memory",
    "-mnontrapping-fptoint",
)
_TARGETS = runpy.run_path(str(NATIVE / "targets.py"))
host_target: Callable[[], str] = _TARGETS["host_target"]
wheel_tag: Callable[[str], str] = _TARGETS["wheel_tag"]
_bundled: Callable[..., str] = runpy.run_path(str(NATIVE / "bundle.py"))["bundled"]


def compile_library(folder: Path, target: str) -> Path:
    suffix = ".dll" if "windows" in target else ".dylib" if "macos" in target else ".so"
    return _compile(folder / f"libtxc{suffix}", target, _FOLDERS, _FLAGS)


def compile_wasm(folder: Path) -> Path:
    exports = [f"-Wl,--export={name}" for name in _WASM_EXPORTS]
    return _compile(folder / "txc.wasm", "wasm32-wasi", _FOLDERS[:2], [*_WASM_FLAGS, *exports])


def _compile(output: Path, target: str, folders: Iterable[str], flags: Iterable[str]) -> Path:
    """Compile the folders' C files.

    The output appears whole or not at all, so a running program never loads half of one.
    """
    sources = sorted(str(path) for name in folders for path in (NATIVE / name).glob("*.c"))
    with tempfile.TemporaryDirectory(dir=output.parent) as scratch:
        built = Path(scratch, output.name)
        command = [sys.executable, "-m", "ziglang", "cc", "-target", target, "-std=c11", "-DNDEBUG"]
        subprocess.run(
            [*command, "-s", *flags, *sources, "-o", str(built)],
            check=True,
            env=_with_cache(scratch),
        )
        os.replace(built, output)
    return output


def _with_cache(scratch: str) -> dict[str, str]:
    """Return an environment with caches that can be written.

    Zig fails or spins if it cannot write its caches, which it keeps in the home folder.
    """
    usual = os.environ.get("LOCALAPPDATA" if sys.platform == "win32" else "XDG_CACHE_HOME")
    home = os.environ.get("HOME")
    default = Path(usual, "zig") if usual else home and Path(home, ".cache", "zig")
    cache = os.environ.get("ZIG_GLOBAL_CACHE_DIR") or default
    cache = str(cache) if cache and _can_write(Path(cache)) else os.path.join(scratch, "cache")
    return os.environ | {"ZIG_GLOBAL_CACHE_DIR": cache, "ZIG_LOCAL_CACHE_DIR": cache}


def _can_write(folder: Path) -> bool:
    try:
        folder.mkdir(parents=True, exist_ok=True)
        with tempfile.TemporaryFile(dir=folder):
            return True
    except OSError:
        return False


def shader_module(is_whole: bool = True) -> str:
    """Return a JavaScript module with the shaders' texts. The viewer needs only the first."""
    shaders = runpy.run_path(str(SHADERS / "shaders.py"))
    texts = {"ENDLESS_GLSL": shaders["glsl"]()}
    if is_whole:
        texts["TERRAIN_GLSL"] = shaders["terrain_glsl"]()
        texts |= {name.replace("GLSL", "WGSL"): shaders["as_wgsl"](t) for name, t in texts.items()}
    lines = (
        f"/** @type {{string}} */\nexport const {n} = {json.dumps(t)};\n" for n, t in texts.items()
    )
    return "// Made by native/build.py.\n" + "".join(lines)


def worker_module() -> str:
    """Return the worker as one file."""
    return _bundled(WEB / "workers" / "tasks.js", WEB)


def assemble_pages(folder: Path, wasm: Path) -> list[Path]:
    """Write each of the viewer's pages as one file, which holds its script, worker and decoder."""
    shader = {WEB / _SHADER_MODULE: shader_module(is_whole=False)}
    # The page hands the WebAssembly to its workers, so it is there only once.
    worker = worker_module().replace("./txc.wasm", "data:,")
    contents = {
        '"../txc.wasm"': _data_address("application/wasm", wasm.read_bytes()),
        f'"./{_WORKER}"': _data_address("text/javascript", worker.encode()),
    }

    def inlined(found: re.Match[str]) -> str:
        script = _bundled(WEB / "viewer" / found[1], WEB, shader)
        for address, content in contents.items():
            script = script.replace(address, f'"{content}"')
        return f">{script}"

    style = (WEB / "viewer" / "page.css").read_text("utf-8")
    for name, source in _PAGES.items():
        page = (WEB / "viewer" / source).read_text("utf-8")
        page = page.replace(
            '<link rel="stylesheet" href="./page.css" />', f"<style>{style}</style>"
        )
        (folder / name).write_text(re.sub(r' src="(\./\w+\.js)">', inlined, page), "utf-8")
    return [folder / name for name in _PAGES]


def _data_address(kind: str, data: bytes) -> str:
    return f"data:{kind};base64,{base64.b64encode(data).decode()}"


def _refresh(name: str, sources: Iterable[Path], build: Callable[[], object]) -> None:
    stamp, contents = PACKAGE / f"{name}.stamp", map(Path.read_bytes, [Path(__file__), *sources])
    digest = hashlib.sha256(b"".join([host_target().encode(), *contents])).hexdigest()
    if not stamp.exists() or stamp.read_text() != digest:
        build()
        stamp.write_text(digest)


def refresh_checkout() -> None:
    core = [NATIVE / "txc.h", *sorted(p for f in _FOLDERS for p in (NATIVE / f).iterdir())]
    _refresh("libtxc", core, lambda: compile_library(PACKAGE, host_target()))
    _refresh("wasm", core, lambda: compile_wasm(WEB))
    _refresh(
        "shader",
        [SHADERS / "shaders.py", *sorted(SHADERS.glob("*.glsl"))],
        lambda: (WEB / _SHADER_MODULE).write_text(shader_module(), "utf-8"),
    )
    modules = sorted(path for folder in _WEB_FOLDERS for path in (WEB / folder).iterdir())
    modules.append(NATIVE / "bundle.py")
    _refresh(
        "worker",
        modules,
        lambda: (WEB / _WORKER).write_text(worker_module(), "utf-8"),
    )
    scripts = [WEB / "txc.wasm", *sorted(WEB.glob("*.js")), *modules]
    _refresh("viewer", scripts, lambda: assemble_pages(PACKAGE, WEB / "txc.wasm"))


if __name__ == "__main__":
    refresh_checkout()
