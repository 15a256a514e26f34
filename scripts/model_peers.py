"""Code a model's images with other codecs, all at one quality and one scale."""

import io
from dataclasses import replace

import numpy as np
from lit_judge import LitJudge
from PIL import Image

from texcodec.api.describing import describe
from texcodec.experiments.codecs import PEERS
from texcodec.gltf import textures
from texcodec.gltf.convert import Workers, decode_images
from texcodec.gltf.document import Model
from texcodec.gltf.images import SeenImage
from texcodec.gltf.survey import Survey
from texcodec.gltf.uses import image_uses
from texcodec.imagefiles.raster import Raster, as_rgba
from texcodec.imagefiles.read import read_image
from texcodec.imagefiles.write import write_image
from texcodec.limits import MAX_PIXELS
from texcodec.peers.peer import Peer

_BY_NAME = {peer.name: peer for peer in PEERS}
# AVIF has its encoder's default speed, and ETC1S its default effort. Slower ones would take hours.
MODEL_PEERS = {
    "AVIF": replace(_BY_NAME["avif-10-psnr"], settings={"speed": 6, "tune": "psnr"}),
    "WebP": replace(_BY_NAME["webp"], settings={"method": 6}),
    "ETC1S": replace(_BY_NAME["etc1s"], settings=_BY_NAME["etc1s"].settings | {"effort": 2}),
}
# The qualities that are tried, by how many times the images are halved.
_QUALITIES = {
    "AVIF": {0: (22, 42, 62, 80), 1: (25, 45, 65, 85), 2: (35, 55, 75, 92)},
    "WebP": {0: (20, 70, 92), 1: (30, 75, 95), 2: (50, 90)},
    "ETC1S": {0: (15, 85), 1: (25, 90), 2: (60,)},
}
# Pixels a side, below which an image is not halved.
_MIN_SIDE = 64


def peer_points(name: str, model: Model, judge: LitJudge) -> list[tuple[int, float]]:
    """Return the bytes and the lit PSNR of each setting.

    The peer too is spared unused images, copies and unread alpha.
    """
    used, points = image_uses(model.tree).holds, []
    for halvings, qualities in _QUALITIES[name].items():
        sources = {n: _pixels(model.images[n], len(holds), halvings) for n, holds in used.items()}
        for quality in qualities:
            coded = {n: coded_by(MODEL_PEERS[name], each, quality) for n, each in sources.items()}
            size = sum(map(len, {data for data, _ in coded.values()}))
            points.append((size, judge.psnr_with({n: rgba for n, (_, rgba) in coded.items()})))
    return points


def with_our_sharing(ours: Model, survey: Survey, judge: LitJudge) -> tuple[int, float]:
    """Return the bytes and lit PSNR of AVIF, given our sizes, our fill and each image's bytes.

    Each image keeps its gaps if ours did.
    """
    peer, (model, _) = MODEL_PEERS["AVIF"], decode_images(ours, MAX_PIXELS, Workers())
    files = list(ours.images)
    for index in textures.coded_images(ours.tree):
        image, wanted = survey.images[index], describe(files[index])
        shape, decoded = (
            (wanted.height, wanted.width),
            read_image(model.images[index], MAX_PIXELS).pixels,
        )
        forms = (SeenImage(image, image.source(), gaps).at(shape).pixels for gaps in (False, True))
        pixels = min(
            forms, key=lambda each: np.abs(as_rgba(each) - as_rgba(decoded).astype(np.int16)).mean()
        )
        files[index] = peer.nearest({"": pixels}, len(files[index]), {}).files[""]
        model.images[index] = write_image(Raster(peer.decode(files[index], shape)), ".png").data
    return sum(map(len, set(files))), judge.psnr(model)


def coded_by(peer: Peer, pixels: np.ndarray, quality: int) -> tuple[bytes, np.ndarray]:
    data = peer.encode(pixels, quality)
    return data, as_rgba(peer.decode(data, pixels.shape[:2]))


def _pixels(data: bytes, channels: int, halvings: int) -> np.ndarray:
    image = Image.open(io.BytesIO(data)).convert("RGBA")
    bands = image.split()[: 4 if channels == 4 and image.getextrema()[3][0] < 255 else 3]
    size = [max(side >> halvings, min(side, _MIN_SIDE)) for side in image.size]
    return np.dstack([band.resize(size, Image.Resampling.LANCZOS) for band in bands])
