"""Endless tables written field by field, to reach each bound of the spec."""

import random
from dataclasses import dataclass, replace

import numpy as np

from texcodec.container import format2
from texcodec.container.endless_fields import endless_sections
from texcodec.container.fields import FieldWriter
from texcodec.model.endless import Course, Courses, Cuts, Stones, Table


@dataclass
class Recipe:
    """Pairs are for down and across. With `noise`, places, bends and flags are seeded."""

    size: tuple = (64, 64)
    cells: tuple = (1, 1)
    period: tuple = (64, 64)
    cuts: tuple = (1, 1)
    knots: tuple = (1, 1)
    choices: int = 1
    count: int = 1
    variation: tuple = (0, 0, 0)
    place: int = 0
    unit: int = 1
    fades: tuple = (1, 1)
    bend: int = 0
    noise: int = 0


def with_table(data, **settings):
    recipe, fields, dice = replace(Recipe(), **settings), FieldWriter(), random.Random(1)
    for counts in zip(
        recipe.size, recipe.cells, recipe.period, recipe.cuts, recipe.knots, strict=True
    ):
        for count in counts:
            fields.unsigned("count", count)
    fields.unsigned("choices", recipe.choices)
    fields.array("variation", recipe.variation)
    for _ in range(recipe.cells[0] * recipe.cells[1]):
        fields.unsigned(
            "choices", count := dice.randint(1, recipe.choices) if recipe.noise else recipe.count
        )
        for side in recipe.size * count:
            fields.bits(
                dice.randrange(side) if recipe.noise else recipe.place, (side - 1).bit_length()
            )
    for cuts, knots in zip(recipe.cuts, recipe.knots, strict=True):
        for count in recipe.unit, *recipe.fades:
            fields.unsigned("count", count)
        last, was_soft = 0, False
        for _ in range(cuts * knots):
            bend = recipe.bend + dice.randint(-recipe.noise, recipe.noise)
            fields.signed("bend", bend - last)
            fields.flag(f"soft {was_soft}", is_soft := bool(recipe.noise) and dice.random() < 0.3)
            last, was_soft = bend, is_soft
    return format2.with_sections(data, {"endless": fields.finish()})


# The field, its last valid value, its first invalid one, and what else the table needs.
EDGES = [
    ("size", (8, 65535), (8, 65536), {"period": (8, 8)}),
    ("size", (8, 8), (7, 8), {"period": (8, 8)}),
    ("cells", (8, 1), (9, 1), {"size": (72, 64), "period": (72, 64)}),
    ("cells", (1, 1), (1, 0), {}),
    ("period", (16, 64), (15, 64), {"cells": (2, 1)}),
    ("period", (64, 64), (64, 65), {}),
    *((name, (most, 1), (most + 1, 1), {}) for name, most in [("cuts", 32), ("knots", 512)]),
    *((name, (1, 1), (1, 0), {}) for name in ("cuts", "knots", "fades")),
    *((name, 1, 0, {}) for name in ("choices", "count", "unit")),
    ("choices", 64, 65, {}),
    ("count", 3, 4, {"choices": 3}),
    ("variation", (128, 0, -128), (0, 0, -129), {}),
    ("place", 69, 70, {"size": (70, 70)}),
    ("place", 64, 65, {"size": (65, 65)}),
    ("unit", 256, 257, {}),
    ("fades", (4096, 1), (4097, 1), {}),
    ("bend", 16383, 16384, {}),
    ("bend", -5461, -5462, {"unit": 3}),
]


def with_additions(data, shape=(64, 64), form=0, **parts):
    """Return the file with a table that tiles it plainly, and with these other fields of it."""
    cut = Cuts(np.zeros((1, 1), int), np.zeros((1, 1), bool), 1, (1, 1))
    table = Table(shape, shape, (1, 1), [np.zeros((1, 2), int)], (cut, cut))
    return format2.with_sections(data, endless_sections(replace(table, **parts), form))


def courses(starts=(0,), fade=1, joint_fade=1, joints=(0,)):
    return {"courses": Courses(0, fade, [Course(s, 0, joint_fade, joints) for s in starts])}


def stones(shape=(3, 3), count=2, label=0, centre=0, kind_sizes=None):
    centres, tones = np.full((count, 2), centre), np.zeros((count, 3), int)
    return {"stones": Stones(np.full(shape, label), kind_sizes or [count], centres, tones)}


# Pairs of arguments to `with_additions`: the last that are valid, and the first that are not.
ADDITION_EDGES = [
    ({"form": 255}, {"form": 256}),
    (courses(), courses() | {"period": (64, 63)}),
    (stones(), stones() | {"period": (63, 64)}),
    (courses((63,)), courses((64,))),
    (courses((0, 6), 3), courses((0, 5), 3)),
    (courses((0, 58), 3), courses((0, 59), 3)),
    (courses(), courses(fade=0)),
    (courses(), courses(())),
    *(
        tuple(courses(**good_or_bad) | {"shape": shape} for good_or_bad in pair)
        for shape, *pair in [
            ((300, 64), {"starts": range(0, 256, 2)}, {"starts": range(0, 258, 2)}),
            ((9000, 64), {"fade": 4096}, {"fade": 4097}),
            ((64, 70), {"joints": (69,)}, {"joints": (70,)}),
        ]
    ),
    (courses(joint_fade=32), courses(joint_fade=33)),
    (courses(), courses(joint_fade=0)),
    (courses(joints=range(32)), courses(joints=range(33))),
    (courses(), courses(joints=())),
    (stones((2, 256)), stones((2, 257))),
    (stones((2, 2)), stones((1, 2))),
    (stones(count=1023), stones(count=1024)),
    (stones(label=2), stones(label=3)),
    (stones(centre=2), stones(centre=3)),
    (stones(kind_sizes=[1, 1]), stones(kind_sizes=[1, 2])),
]
