"""Endless tables written field by field, to reach each bound of the spec."""

import random
from dataclasses import dataclass, replace

from texcodec.container import format2
from texcodec.container.fields import FieldWriter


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
    return format2.with_section(data, "endless", fields.finish())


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
