"""No change may worsen a pinned size or error. `scripts/pin_quality.py` rewrites the table."""

import pytest
from support.pinned_quality import CASES, Result, measure, read_table

from texcodec.encoder.picture import quality
from texcodec.model.layers import STEP_OCTAVE

# An entry may grow by this factor, which leaves room for the rounding of other processors.
TOLERANCE = 1.02


def worsened(case):
    columns = zip(Result._fields, measure(*case), read_table()[case], strict=True)
    return {name: (pinned, found) for name, found, pinned in columns if found > TOLERANCE * pinned}


@pytest.mark.parametrize("case", CASES, ids=", ".join)
def test_no_entry_gets_worse(case):
    assert worsened(case) == {}


@pytest.mark.parametrize(("octaves", "column"), [(1, "pixel_error"), (-1, "bytes")])
def test_a_doubled_or_halved_default_step_is_noticed(monkeypatch, octaves, column):
    step = quality.step_for_quality
    monkeypatch.setattr(quality, "step_for_quality", lambda *a: step(*a) + octaves * STEP_OCTAVE)
    assert column in worsened(("bricks", "default"))
