"""What is golden besides each file's own pixels: its header, and other views of it."""

import numpy as np

from support.samples import GOLDEN

HEADERS = GOLDEN / "2" / "views" / "headers.json"
MEANINGS = HEADERS.with_name("meanings.json")
FAR = 2**30
VIEWS = [
    ("sample", {"size": (37, 53), "seed": 2**63 + 5}),
    ("sample", {"size": (1, 1)}),
    ("sample", {"size": (7, 3)}),
    ("sample", {"size": (730, 2)}),
    ("sample", {"size": (5, 361)}),
    ("sample", {"window": (FAR, -FAR, 30, 21), "seed": 1}),
    ("sample-streaks", {"size": (300, 7)}),
    ("sample-material", {"size": (13, 16)}),
    ("sample-lines", {"size": (67, 43)}),
    ("sample-lines", {"size": (131, 29)}),
    ("sample-lines", {"size": (3, 2)}),
    ("sample-lines", {"size": (4, 90)}),
    ("sample-lines", {"window": (-FAR, FAR, 40, 30)}),
    ("limit-budget", {"size": (57, 83)}),
    *(("built-lines", {"size": (n * 37 % 251 + 9, n + 5)}) for n in range(1, 13)),
    ("built-levels", {"size": (23, 57)}),
    ("built-levels", {"window": (-7, 5, 20, 20)}),
    ("drawn", {"grain": 0.25, "seed": 9}),
    ("drawn", {"window": (114, 0, 1, 9), "grain": 0}),
    ("drawn-alpha", {"window": (505, 30, 20, 20)}),
    ("drawn-tiling", {"window": (0, 90, 12, 7)}),
    ("drawn", {"level": 1}),
    ("drawn-alpha", {"level": 2}),
    ("drawn-tiling", {"level": 4}),
    ("drawn-alpha-two-levels", {"level": 1}),
    ("sample-two-values", {"level": 1}),
    ("built-drawn", {"level": 1, "window": (3, 5, 20, 21)}),
    ("picture-material", {"level": 1}),
    ("limit-premultiplied", {"level": 2}),
    ("limit-deep-alpha", {"level": 1}),
    ("limit-normals", {"level": 3}),
    ("flat", {"level": 1}),
    ("sample-cut-out", {"level": 1}),
    ("sample-lines", {"level": 1}),
    ("picture-tiling", {"level": 1, "window": (0, 0, 12, 10)}),
    ("picture-tiling", {"level": 2, "window": (4, 52, 40, 12)}),
    ("sample", {"level": 2, "size": (37, 53)}),
    ("sample-lines", {"level": 3, "size": (131, 129)}),
    ("sample-lines", {"level": 2, "window": (-70, 9, 90, 50)}),
    ("endless", {"window": (-FAR, FAR, 150, 140), "seed": 2**63 + 5, "endless": True}),
    ("endless-built", {"window": (-70, -131, 161, 150), "endless": True}),
    ("endless-built", {"window": (FAR, 5, 3, 200), "seed": 3, "endless": True}),
    ("endless-deep", {"window": (-9, 10**6, 140, 40), "seed": 1, "endless": True}),
    ("endless-grey", {"window": (-60, 20, 130, 129), "endless": True}),
    ("endless-courses", {"window": (-FAR, FAR, 160, 150), "seed": 2**63 + 5, "endless": True}),
    ("endless-upright-courses", {"window": (-75, -60, 160, 150), "endless": True}),
    ("endless-stones", {"window": (-80, 10**6, 160, 100), "seed": 2, "endless": True}),
    ("endless-one-axis", {"window": (-9, -50, 140, 130), "seed": 1, "endless": True}),
    ("picture", {"grain": 0.25, "seed": 9}),
    ("picture", {"window": (111, 99, 1, 1), "grain": 0}),
    ("picture-tiles", {"window": (500, 3, 30, 20), "grain": 1}),
    ("limit-odd-sides", {"window": (500, 0, 9, 17)}),
    ("limit-odd-sides", {"window": (515, 0, 2, 17)}),
    ("limit-odd-sides", {"window": (510, 0, 3, 17)}),
    ("limit-borders", {"window": (590, 0, 10, 12)}),
    ("limit-borders", {"window": (200, 200, 20, 20)}),
    ("limit-borders", {"window": (440, 445, 10, 10)}),
]


def view_path(name, options):
    words = (
        f"{key} {' '.join(map(str, value)) if isinstance(value, tuple) else value}"
        for key, value in options.items()
    )
    return GOLDEN / "2" / "views" / f"{' '.join([name, *words]).replace(' ', '_')}.npz"


def is_golden(pixels, wanted, name):
    """Only a value that lies next to a rounding threshold may move."""
    difference = np.abs(pixels.astype(int) - wanted)
    return difference.max() <= (0 if name.startswith("exact") else 1) and difference.mean() < 0.01


def facts_of(header):
    """A txc_header as JSON holds it."""

    def values(structure):
        return [getattr(structure, name) for name, _ in structure._fields_]

    *own, maps = values(header)
    described = [values(item) for item in maps[: header.map_count]]
    return [own, *([name.decode(), *rest] for name, *rest in described)]
