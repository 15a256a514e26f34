"""Record what the encoder's networks see and code, for train_contexts.py.

python scripts/trace_contexts.py DATA TRACE.npy
"""

import sys
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path
from unittest import mock

import numpy as np
from data import Source, pictures

import texcodec
from texcodec.native import encoder

# The side of the crops that are coded, which is one tile.
SIDE = 512
# About this many coded symbols are kept from each file.
ROWS_PER_FILE = 45_000
# The most symbols that one tile's trace can hold.
ROOM = 1_000_000
SETTINGS = (
    {"quality": 92, "tune": "psnr"},
    {"bpp": 1.8, "tune": "psnr"},
    {"bpp": 0.9, "tune": "look"},
    {"bpp": 0.5, "tune": "psnr"},
    {"bpp": 0.25, "tune": "look"},
    {"bpp": 0.12, "tune": "psnr"},
)


def trace(picture: Source) -> np.ndarray:
    """Return the trace of the last tile that each encode codes, which is the one in its file."""
    rows, counts = np.empty((ROOM, encoder.TRACE_COLUMNS), np.int32), []

    def traced(file, spectra, planes, job, tree):
        job.trace_rows, job.trace_room = rows.ctypes.data, ROOM
        coded = encoder.encode_tile(file, spectra, planes, job, tree)
        counts.append(job.trace_count)
        return coded

    random, kept = np.random.default_rng(0), []
    with (
        mock.patch("texcodec.encoder.picture.tiles.encode_tile", traced),
        mock.patch.dict("os.environ", TEXCODEC_THREADS="1"),
    ):
        for settings in SETTINGS:
            texcodec.encode(picture.middle(SIDE), effort=3, **settings)
            # Endings and means are few, and so more of them are kept.
            shares = np.where(rows[: counts[-1], 0] > 0, 3, 1) * ROWS_PER_FILE / max(counts[-1], 1)
            kept.append(rows[: counts[-1]][random.random(counts[-1]) < shares])
    return np.concatenate(kept)


if __name__ == "__main__":
    found = [
        p
        for folder in ("textures", "large", "assets", "ship/textures")
        for p in pictures(Path(sys.argv[1]), folder)
    ]
    with ProcessPoolExecutor() as pool:
        np.save(
            sys.argv[2],
            np.concatenate(list(pool.map(trace, [p for p in found if p.is_for_fitting]))),
        )
