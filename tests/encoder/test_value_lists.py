"""Lossless files of samples that use few of their codes."""

import numpy as np
import pytest
import reference
from support.samples import image

import texcodec

PHOTO = image("leaves", 64, 64)
TWELVE_BITS = PHOTO @ np.uint16([5, 8, 3])


@pytest.mark.parametrize(
    ("narrow", "widen"),
    [
        (PHOTO, lambda codes: codes * np.uint16(257)),
        (PHOTO, lambda codes: codes * np.uint16(256)),
        (TWELVE_BITS, lambda codes: codes << 4 | codes >> 8),
        (TWELVE_BITS, lambda codes: np.rint(codes * (65535 / 4095)).astype(np.uint16)),
        (
            PHOTO >> np.uint8([3, 2, 3]),
            lambda c: np.rint(c * (255 / np.array([31, 63, 31]))).astype(np.uint8),
        ),
    ],
    ids=["8 as 16", "8 shifted", "12 repeated", "12 scaled", "565"],
)
def test_widened_samples_cost_little_more_than_narrow_ones(narrow, widen):
    wide = widen(narrow)
    data = texcodec.encode(wide, lossless=True)
    assert len(data) < 1.1 * len(texcodec.encode(narrow, lossless=True))
    np.testing.assert_array_equal(texcodec.decode(data), wide, strict=True)


def test_the_spec_reads_a_list():
    wide = PHOTO[:24, :24] * np.uint16(257)
    data = texcodec.encode(wide, lossless=True)
    assert "values" in texcodec.info(data).sections
    np.testing.assert_array_equal(reference.decode(data), wide)


def test_an_ordinary_picture_stays_readable_without_lists():
    assert "values" not in texcodec.info(texcodec.encode(PHOTO, lossless=True)).sections
