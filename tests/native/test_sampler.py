"""Drawing from format 2's parameters: tiles, windows, and the spec."""

import os
import signal
import threading

import numpy as np
import pytest
import reference
from hypothesis import given, settings
from hypothesis import strategies as st
from support.samples import GOLDEN, seam, stacked

import texcodec
from texcodec.container.sample_fields import pack_models
from texcodec.model.levels import LevelModel
from texcodec.model.stationary import LagCounts, StationaryModel
from texcodec.native import trials

NAMES = ["sample", "sample-lines", "sample-material", "sample-streaks"]
FAR = 2**30


def golden(name):
    return (GOLDEN / "2" / f"{name}.txc").read_bytes()


@pytest.mark.parametrize("name", NAMES)
@pytest.mark.slow
def test_the_spec_covers_odd_tiles_and_far_windows(name):
    data, seed = golden(name), 2**63 + 5
    tile = stacked(data, size=(37, 53), seed=seed)
    assert np.abs(tile - reference.decode(data, (37, 53), seed)).max() <= 1
    window = stacked(data, window=(FAR, -FAR, 30, 21), seed=seed)
    assert np.abs(window - reference.decode(data, (30, 21), seed, origin=(-FAR, FAR))).max() <= 1


@pytest.mark.parametrize("size", [(1, 1), (3, 2), (1, 40)])
def test_the_spec_covers_tiny_tiles(size):
    data = golden("sample-lines")
    assert np.abs(stacked(data, size=size) - reference.decode(data, size)).max() <= 1


@settings(max_examples=12, derandomize=True, deadline=None)
@given(st.sampled_from(NAMES), *[st.integers(-FAR, FAR - 400)] * 2, *[st.integers(0, 379)] * 2)
def test_overlapping_windows_agree(name, x, y, right, down):
    large = stacked(golden(name), window=(x, y, 380, 380))
    small = stacked(golden(name), window=(x + right, y + down, 45, 31))
    shared = large[down : down + 31, right : right + 45]
    np.testing.assert_array_equal(small[: len(shared), : shared.shape[1]], shared)


def test_the_plane_does_not_repeat():
    places = [(0, 0), (2**16, 0), (0, 2**20), (FAR, FAR), (-FAR, FAR), (FAR, -FAR)]
    windows = [texcodec.decode(golden("sample"), window=(*p, 200, 200))[..., 1] for p in places]
    correlations = np.corrcoef([np.diff(window.astype(float)).ravel() for window in windows])
    assert np.abs(correlations - np.eye(len(places))).max() < 0.05
    assert np.ptp([window.std() for window in windows]) < 0.15 * windows[0].std()


@pytest.mark.parametrize("size", [(367, 53), (97, 64), (129, 131)])
@pytest.mark.parametrize("name", ["sample", "sample-streaks"])
def test_any_size_tiles(name, size):
    tiles = [stacked(golden(name), size=size, seed=seed) for seed in range(12)]
    assert seam(*tiles) < 1.25


@pytest.mark.parametrize("period", [(32, 32), (16, 256)])
def test_a_band_has_the_models_spectrum_and_no_grid(period):
    """Q = 4 - 2 cos x - cos y, whose covariances come from a dense sum."""
    terms, floors = np.array([8, -2, -1, 2]), np.array([-1, -1])
    model = StationaryModel(1, LagCounts(3, 1, 0, 1), terms, np.full(4, -1), floors)
    (field,) = trials.synthesise_band(
        pack_models([LevelModel(period, model)]), True, 1, (1, 768, 768)
    )
    y, x = np.indices((64, 64)) * np.pi / 32
    truth = np.fft.ifft2(1 / (4 - 2 * np.cos(x) - np.cos(y))).real
    for lag in (0, 0), (0, 1), (1, 0), (1, 1), (0, 2):
        assert np.mean(field * np.roll(field, lag, (0, 1))) == pytest.approx(truth[lag], abs=0.004)
    by_phase = (field**2).reshape(48, 16, 48, 16).mean((0, 2))
    assert max(np.ptp(by_phase.mean(axis)) for axis in (0, 1)) < 0.06 * truth[0, 0]


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"window": (0, 0, 5)}, "window must be"),
        ({"window": (FAR + 1, 0, 5, 5)}, "window's x"),
        ({"window": (0, 0.5, 5, 5)}, "window's y"),
        ({"window": (0, 0, 0, 5)}, "size"),
        ({"window": (0, 0, 5, 5), "size": 9}, "cannot be used"),
    ],
)
def test_bad_windows_get_a_clear_error(options, cause):
    with pytest.raises(texcodec.InputError, match=cause):
        texcodec.decode(golden("sample"), **options)


def test_a_window_on_an_old_file_is_a_crop_or_a_clear_error():
    data = (GOLDEN / "detail.txc").read_bytes()
    crop = texcodec.decode(data, window=(7, 9, 40, 30))
    np.testing.assert_array_equal(crop, texcodec.decode(data)[9:39, 7:47])
    with pytest.raises(texcodec.InputError, match="leaves the 136x120 picture"):
        texcodec.decode(data, window=(100, 0, 40, 30))
    with pytest.raises(texcodec.InputError, match="encode the source again"):
        texcodec.decode((GOLDEN / "parameters.txc").read_bytes(), window=(0, 0, 9, 9))


@pytest.mark.skipif(os.name != "posix", reason="sends a signal")
@pytest.mark.parametrize("threads", ["1", "3"])
def test_ctrl_c_stops_the_core(threads, monkeypatch):
    monkeypatch.setenv("TEXCODEC_THREADS", threads)
    texcodec.decode(golden("sample"))
    signal.signal(signal.SIGINT, signal.default_int_handler)  # A background job ignores it.
    threading.Timer(0.1, os.kill, (os.getpid(), signal.SIGINT)).start()
    with pytest.raises(KeyboardInterrupt):
        texcodec.decode(golden("sample"), size=8192)
