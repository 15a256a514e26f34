"""The public arguments name exactly one goal."""

import numpy as np
import pytest

import texcodec
from texcodec import goals
from texcodec.encoder.encode import encode_stacks
from texcodec.encoder.stacks import stacks_of
from texcodec.imagefiles.raster import Raster
from texcodec.model.layers import STEP_OCTAVE
from texcodec.options import Options


@pytest.mark.parametrize(
    ("arguments", "goal"),
    [
        ({}, goals.Default()),
        ({"quality": 30}, goals.Quality(30)),
        ({"psnr": 40}, goals.Psnr(40)),
        ({"bpp": 2}, goals.Bytes(25)),
        ({"lossless": True, "max_bytes": 9}, goals.Lossless(goals.Bytes(9))),
        ({"quality": 0, "bpp": 4}, goals.Parameters(goals.Bytes(50))),
        ({"form": "parameters"}, goals.Parameters()),
    ],
)
def test_arguments_give_their_goal(arguments, goal):
    assert Options.among(arguments).goal.for_pixels(100) == goal


def test_a_step_bounds_the_error_of_noise():
    """A quantiser with a dead zone leaves an error between a quarter of its step and its step."""
    source = np.random.default_rng(0).normal(128, 30, (96, 96)).clip(0, 255).astype(np.uint8)
    for octaves in 2, 4:
        options = Options(goal=goals.Step(octaves * STEP_OCTAVE), tune="psnr")
        data = encode_stacks(stacks_of({"": Raster(source)}, options), options).data
        assert 2**octaves / 4 < np.std(texcodec.decode(data) - 1.0 * source) < 2**octaves
