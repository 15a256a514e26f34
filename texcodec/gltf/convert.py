"""Code a model's images, and turn them back. An image that cannot be done keeps its bytes."""

import copy
from collections import defaultdict
from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from functools import partial
from typing import NamedTuple, TypeVar

import numpy as np

from ..batch.executor import progress_shown, run_tasks
from ..batch.memory import WORKER_BYTES
from ..batch.tasks import Failure
from ..container.format2 import TooFewBytesError
from ..decoder.maps import decode_rasters
from ..decoder.opening import open_file
from ..errors import InputError
from ..goals import Bytes, Default, Step
from ..imagefiles.raster import Raster, squeezed
from ..imagefiles.values import for_display
from ..imagefiles.write import write_image
from ..model.layers import COARSEST_STEP
from ..options import View
from . import notes, textures
from .document import Model, item
from .factors import fold_into_factors
from .glb import write_glb
from .images import ModelImage, Recipe
from .options import ModelOptions
from .sharing import Budget, Coded, recipes_at
from .survey import Survey, largest_shape, survey_of
from .table import ModelInfo, describe_model

Task = TypeVar("Task")
# What stands in for an image that is not needed, so that every index stays valid.
_WHITE = np.full(4, 255, np.uint8)
# About the peak of memory for each texel of an image that is being coded.
_BYTES_PER_TEXEL = 60


class CodedModel(NamedTuple):
    """Hold the bytes of a .glb file, and what is in it."""

    data: bytes
    info: ModelInfo


@dataclass(frozen=True)
class Workers:
    """Say on how many processes images are worked on, and whether their progress is shown."""

    jobs: int | None = 1
    shows_progress: bool = False

    def run(
        self,
        function: Callable[[Task], bytes],
        tasks: Mapping[int, Task],
        memory_of: Callable[[int], int] = lambda _: 0,
    ) -> dict[int, bytes | Failure]:
        call, numbered = partial(_on_second, function), list(tasks.items())
        results = run_tasks(
            call, numbered, self.jobs, None, self.shows_progress, lambda task: memory_of(task[0])
        )
        return {task[0]: result for task, result in results}


def _on_second(function: Callable[[Task], bytes], numbered: tuple[int, Task]) -> bytes:
    return function(numbered[1])


def surveyed(source: Model, options: ModelOptions, workers: Workers) -> Survey:
    with progress_shown(workers.shows_progress, "part"):
        return survey_of(source, options, workers.jobs)


def encode_surveyed(
    source: Model, survey: Survey, options: ModelOptions, workers: Workers
) -> CodedModel:
    """Return the model at the qualities or in the budget of `options`."""
    assembly = _Assembly(survey, workers)
    recipes: dict[int, Recipe | None] = {}
    by_quality, in_budget = defaultdict[float, dict](dict), {}
    for index, image in survey.images.items():
        goal = options.by_role[image.role].goal
        if index not in survey.costs:
            resize = None if image.options.wants_lossless else options.resize
            recipes[index] = Recipe(largest_shape(survey.shapes[index], resize), goal)
        elif options.max_bytes is not None and goal == Default():
            in_budget[index] = survey.costs[index]
        else:
            by_quality[goal.quality][index] = survey.costs[index]
    for quality, costs in by_quality.items():
        recipes |= recipes_at(costs, quality)
    coded = fixed = assembly.code(recipes)
    if options.max_bytes is not None:

        def size_of(more: dict[int, Coded]) -> int:
            return len(write_glb(assembly.model(fixed | more)))

        coded = fixed | Budget(in_budget, assembly.code, size_of, options.max_bytes).filled()
    model = assembly.model(coded)
    data = write_glb(model)
    info = notes.with_losses(
        describe_model(model, len(data), source), survey, coded, assembly.failures, options
    )
    if options.max_bytes is not None and len(data) > options.max_bytes:
        raise InputError(notes.over_budget(info, options.max_bytes))
    return CodedModel(data, info)


def check_mesh_fits(source: Model, budget: int | None) -> None:
    """Refuse a budget that even a model with no images would pass, before any work is done."""
    if budget is not None:
        size = len(write_glb(replace(source, images=[b"\0"] * len(source.images))))
        if size > budget:
            raise InputError(notes.mesh_too_large(size, budget))


class _Assembly:
    """Code the images of a survey, and put them into copies of its model."""

    def __init__(self, survey: Survey, workers: Workers) -> None:
        self._survey, self._workers, self.failures = survey, workers, dict[int, str]()

    def code(self, recipes: Mapping[int, Recipe | None]) -> dict[int, Coded]:
        images, shapes = self._survey.images, self._survey.shapes
        # The largest go first, so that no core is idle at the end.
        order = sorted(filter(recipes.get, recipes), key=lambda n: -np.prod(shapes[n]))
        tasks = {n: (images[n], recipe) for n in order if (recipe := recipes[n])}
        files = self._workers.run(
            _coded, tasks, lambda n: WORKER_BYTES + _BYTES_PER_TEXEL * shapes[n][0] * shapes[n][1]
        )
        coded = {index: Coded(None) for index in recipes}
        for index, data in files.items():
            recipe, own = tasks[index][1], images[index].data
            if isinstance(data, Failure):
                self.failures[index] = data.cause
            is_kept = isinstance(data, Failure) or (
                recipe.shape == shapes[index] and len(data) >= len(own)
            )
            coded[index] = Coded(recipe, own if is_kept or isinstance(data, Failure) else data)
        return coded

    def model(self, coded: Mapping[int, Coded]) -> Model:
        survey, source = self._survey, self._survey.model
        model = replace(source, tree=copy.deepcopy(source.tree), images=list(source.images))
        colours = {n: survey.costs[n].colour for n, each in coded.items() if not each.recipe}
        fold_into_factors(model.tree, colours)
        colours |= dict.fromkeys(survey.dropped, _WHITE)
        changed = {
            n: each.data for n, each in coded.items() if each.data not in (b"", source.images[n])
        }
        for index, colour in colours.items():
            model.images[index] = write_image(Raster(colour[None, None]), ".png").data
        for index, data in changed.items():
            model.images[index] = data
        textures.mark_plain(model.tree, colours)
        textures.mark_coded(model.tree, changed)
        return model


def _coded(task: tuple[ModelImage, Recipe]) -> bytes:
    image, recipe = task
    try:
        return image.coded(recipe)
    except TooFewBytesError:
        assert isinstance(recipe.goal, Bytes)
        return image.coded(replace(recipe, goal=Step(COARSEST_STEP // 2)))


def decode_images(source: Model, max_pixels: int, workers: Workers) -> tuple[Model, list[str]]:
    """Return the model with PNG files in place of its .txc images, and notes."""
    model = replace(source, tree=copy.deepcopy(source.tree))
    tasks = {n: item(model.images, n) for n in textures.coded_images(model.tree)}
    found = workers.run(partial(_decoded, max_pixels), tasks)
    plain = {n: data for n, data in found.items() if isinstance(data, bytes)}
    failed = {n: each.cause for n, each in found.items() if isinstance(each, Failure)}
    model.images = [plain.get(index, data) for index, data in enumerate(model.images)]
    textures.mark_plain(model.tree, plain)
    return model, notes.on_left(model, failed) if tasks else ["it has no .txc images"]


def _decoded(max_pixels: int, data: bytes) -> bytes:
    rasters = decode_rasters(open_file(data, max_pixels), View(max_pixels=max_pixels))
    raster = next(iter(rasters.values()))
    if raster.is_float:
        raster = Raster(squeezed(for_display(raster, np.uint16)))
    return write_image(raster, ".png").data
