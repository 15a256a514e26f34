"""Lay a command's help out in groups, with the common options first and examples at the end."""

from typing import Any

from typer.core import TyperCommand

# An option that no group names is a common one.
_GROUPS = {
    "Other goals": "bpp psnr tune effort",
    "Endless surfaces": "form along",
    "Preparing the source": "crop resize even-light drop-hidden",
    "What the mesh shows": "zoom keep-texels drop-alternatives",
    "What each map is": "role holds alpha green space albedo roughness pack",
    "GPU textures": "gpu fast mipmaps cutoff flip",
    "The model": "model method order rank",
    "Running": "force update jobs scheduler max-pixels quiet json help",
}
_GROUP_OF = {f"--{flag}": group for group, flags in _GROUPS.items() for flag in flags.split()}
_EXAMPLES = {
    "encode": (
        "photo.jpg --resize 1024 --bytes 50k",
        "--material downloads/bricks --endless -o bricks.txc",
        "textures -o packed --update",
    ),
    "decode": (
        "wall.txc -o wall.png",
        "wall.txc -o piece.png --endless --window 0,0,2048x1024",
        "packed -o expanded --gpu auto --mipmaps",
    ),
    "synth": ("photo.jpg -o larger.png --size 2048", "photo.jpg -o seamless.png --tile"),
    "info": ("wall.txc", "wall.txc --plot model.png"),
    "view": ("photo.jpg", "--material downloads/bricks", "wall.txc -o wall.html"),
    "export": (
        "wall.txc --to godot -o project/wall",
        "wall.txc --to hlsl --format png -o wall",
        "grass.txc rock.txc sand.txc --to godot --weights weights.png -o project/terrain",
    ),
    "gltf": (
        "ship.gltf -o ship.glb --bytes 500k",
        "room.glb -o small.glb --zoom 12",
        "ship.glb -o plain.glb --plain",
    ),
    "compare": ("photo.png photo.txc -o both.png", "downloads/bricks bricks.txc"),
    "bench": ("photo.png -o report", "--material downloads/bricks -o report"),
    "paper": ("-o paper", "-o paper --textures my_textures"),
    "npm": ("", "-o vendor"),
}


class GroupedCommand(TyperCommand):
    def format_options(self, ctx: Any, formatter: Any) -> None:
        groups: dict[str, list] = {name: [] for name in ("Arguments", "Options", *_GROUPS)}
        for parameter in self.get_params(ctx):
            named = (_GROUP_OF[flag] for flag in parameter.opts if flag in _GROUP_OF)
            usual = "Arguments" if parameter.param_type_name == "argument" else "Options"
            groups[next(named, usual)] += filter(None, [parameter.get_help_record(ctx)])
        for name, records in groups.items():
            if records:
                with formatter.section(name):
                    formatter.write_dl(records)

    def format_epilog(self, ctx: Any, formatter: Any) -> None:
        if examples := _EXAMPLES.get(self.name or ""):
            with formatter.section("Examples"):
                for example in examples:
                    formatter.write(f"  texcodec {self.name} {example}".rstrip() + "\n")
