"""Coding a model's images, and turning them back."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace
from functools import partial

from ..api.decoding import decode_pictures
from ..api.encoding import encode_stacks
from ..api.maps import single_stack
from ..api.opening import open_file
from ..api.options import Options, View
from ..batch.executor import run_tasks
from ..batch.tasks import Failure
from ..errors import InputError
from ..imagefiles.read import read_image
from ..imagefiles.write import write_image
from ..meaning.colour import Colour
from ..meaning.roles import Role
from . import textures
from .document import Model, item


@dataclass(frozen=True)
class _Image:
    index: int
    data: bytes
    role: Role = "colour"


@contextmanager
def checked_structure() -> Iterator[None]:
    """For walking a stranger's JSON, where any value may be missing or of the wrong kind."""
    try:
        yield
    except InputError:
        raise
    except KeyError as error:
        raise InputError(f"not a valid glTF model: {error} is missing") from None
    except (TypeError, AttributeError, IndexError, ValueError) as error:
        raise InputError(f"not a valid glTF model: {error}") from None


def encode_images(model: Model, options: Options, jobs: int | None, progress: bool) -> int:
    """Returns how many were coded. An image that coding would not make smaller is kept."""
    roles = textures.image_roles(model.tree)
    images = [_Image(index, model.images[index], role) for index, role in roles.items()]
    coded = _converted(partial(_encode, options), images, model, jobs, progress)
    smaller = {index: data for index, data in coded.items() if len(data) < len(model.images[index])}
    model.images = [smaller.get(index, data) for index, data in enumerate(model.images)]
    textures.mark_coded(model.tree, smaller)
    return len(smaller)


def decode_images(model: Model, max_pixels: int, jobs: int | None, progress: bool) -> int:
    images = [_Image(n, item(model.images, n)) for n in textures.coded_images(model.tree)]
    plain = _converted(partial(_decode, max_pixels), images, model, jobs, progress)
    model.images = [plain.get(index, data) for index, data in enumerate(model.images)]
    textures.mark_plain(model.tree)
    return len(plain)


def _converted(
    convert: Callable[[_Image], bytes],
    images: list[_Image],
    model: Model,
    jobs: int | None,
    progress: bool,
) -> dict[int, bytes]:
    results = {}
    for image, result in run_tasks(convert, images, jobs, None, progress):
        if isinstance(result, Failure):
            name = model.tree["images"][image.index].get("name", image.index)
            raise InputError(f"image {name}: {result.cause}")
        results[image.index] = result
    return results


def _encode(options: Options, image: _Image) -> bytes:
    # glTF ignores an image's colour space.
    picture = read_image(image.data, options.max_pixels)._replace(colour=Colour())
    # Given as a hint, the role of normal is checked against the pixels, which are never rewritten.
    image_options = options if image.role == "normal" else replace(options, role=image.role)
    return encode_stacks([single_stack(picture, image_options, image.role)], image_options).data


def _decode(max_pixels: int, image: _Image) -> bytes:
    pictures = decode_pictures(open_file(image.data, max_pixels), View(max_pixels=max_pixels))
    return write_image(next(iter(pictures.values()))._replace(span=None), ".png").data
