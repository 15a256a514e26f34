"""This module runs the three networks of "Networks", with the C decoder's trained numbers."""

import ast
import functools
import itertools
import re
from pathlib import Path

import numpy as np

from .helpers import ex

SOURCE = (Path(__file__).parents[2] / "native" / "decoder" / "picture_trained.c").read_text()


def numbers(*path):
    text = SOURCE
    for name in path:
        text = text[re.search(rf"\.{name} =\s*", text).end() :]
    depths = itertools.accumulate((c == "{") - (c == "}") for c in text)
    text = text[: next(n for n, depth in enumerate(depths) if not depth) + 1]
    return np.array(ast.literal_eval(text.replace("{", "[").replace("}", "]")))


@functools.cache
def network(name):
    parts = "shared", "local" if name == "coefficient" else "shared", "bias", "out", "out_bias"
    return [numbers(name, part) for part in parts]


def logarithms(inputs):
    mantissas, exponents = np.frexp(np.array(inputs, float))
    return 16 * (exponents - 2) + (32 * mantissas).astype(int) - 96


def run(name, shared, local=None):
    shared_weights, local_weights, bias, out, out_bias = network(name)
    sums = bias + logarithms(shared) @ shared_weights
    if local is not None:
        sums = sums + logarithms(local) @ local_weights
    return (np.clip(sums >> 5, 0, 4095) @ out.T + out_bias) >> 11


BOOSTS = numbers("boosts").tolist()
SHIFTS = numbers("shifts").tolist()


def between(knots, scale):
    return (knots[scale // 8] * (8 - scale % 8) + knots[scale // 8 + 1] * (scale % 8)) // 8


def raw_bits(token):
    return 0 if token < 8 else (token - 8) // 2 + 2


def first_index(token):
    return token if token < 8 else (2 + token % 2) << raw_bits(token)


@functools.cache
def frequencies(scale, shape, q):
    power = (2, 3, 5, 12)[shape]
    spread, weights = (256, 323, 406)[scale % 3] * (2 * power - 1) << scale // 3, []
    for token in range(42):
        level = max(2 * first_index(token) - q, 0) + 2 ** raw_bits(token) - 1
        total = spread + (level**2 << 14)
        excess = max(total.bit_length() - 31, 0)
        weight = ratio = (spread >> excess << 30) // (total >> excess)
        for _ in range(power - 1):
            weight = weight * ratio >> 30
        weights.append(weight << raw_bits(token) + (token > 0) if all(weights) else 0)
    for token in 0, 1:
        weights[token] = weights[token] * ex(2048 + between(BOOSTS[q][token], scale)) >> 8
    return [1 + weight * (32768 - 42) // sum(weights) for weight in weights]


def read_index(fields, shares):
    """Token 0 has whatever the others leave of 32768."""
    token = fields.symbol([32768 - sum(shares[1:]), *shares[1:]])
    return first_index(token) + fields.bits(raw_bits(token))


def size_of(level, scale):
    return level + between(SHIFTS[min(level, 3) - 1], scale) / 64 if level else 0
