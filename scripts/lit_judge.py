"""Score a model's images by the lit model, with the judge in the measuring data's tools/."""

import functools
import importlib.util
import io
from pathlib import Path
from types import ModuleType

import numpy as np
from PIL import Image

from texcodec.gltf.accessors import Accessors
from texcodec.gltf.document import Model


@functools.cache
def _tool_in(data: Path) -> ModuleType:
    """Load the judge once, since its OpenGL context must be the only one."""
    spec = importlib.util.spec_from_file_location("lit_model", data / "tools" / "lit_model.py")
    spec.loader.exec_module(tool := importlib.util.module_from_spec(spec))
    return tool


class LitJudge:
    """Hold the judge's views of one source. The judge reads no compressed mesh, so it gets ours."""

    def __init__(self, data: Path, source: Model, seed: int = 0) -> None:
        self._tool = _tool_in(data)
        self._source = self._for_judge(source)
        self._judge = self._tool.Judge(self._source, seed)
        self.wanted = self._judge.wanted

    def views(self, model: Model) -> np.ndarray:
        """Return the twelve views of a model whose images are ordinary ones."""
        return self._judge.render(self._for_judge(model))

    def psnr(self, model: Model) -> float:
        return self._judge.psnr(self.views(model))

    def psnr_with(self, images: dict[int, np.ndarray]) -> float:
        """Return the score of the source with these RGBA pixels in place of its images."""
        return self._judge.psnr(self._judge.render(self._source, images))

    def _for_judge(self, model: Model) -> object:
        own = object.__new__(self._tool.Model)
        own.tree, own.array = model.tree, Accessors(model).array
        own.pixels = lambda n: np.array(Image.open(io.BytesIO(model.images[n])).convert("RGBA"))
        roots = own.tree["scenes"][own.tree.get("scene", 0)]["nodes"]
        own.parts = [part for root in roots for part in own.walk(root, np.eye(4))]
        return own
