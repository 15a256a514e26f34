"""The allocator is held to a search of every mix."""

import itertools
from dataclasses import dataclass

import numpy as np
import pytest

from texcodec.encoder.allocation import Way, best_way, next_share, step_within


@dataclass
class Listed:
    all_ways: list

    def ways(self, _step):
        return self.all_ways


@pytest.mark.parametrize("seed", range(8))
def test_no_other_mix_of_the_same_size_loses_less(seed):
    random = np.random.default_rng(seed)
    sizes = random.uniform(100, 5000, (3, 6))
    losses = random.uniform(1e8, 1e9, (3, 1)) / sizes * random.uniform(1, 2, sizes.shape)
    things = [Listed(list(map(Way, *each, range(6)))) for each in zip(sizes, losses, strict=True)]
    budget = 3 * sizes.mean()
    step = step_within(things, budget, range(-1000, 4000))
    size, loss, _ = np.sum([best_way(thing, step) for thing in things], axis=0)
    mixes = np.sum(list(itertools.product(*(thing.all_ways for thing in things))), axis=1)
    assert 0.6 * budget < size <= budget
    assert loss == pytest.approx(mixes[mixes[:, 0] <= size + 1e-6, 1].min())


def test_a_share_is_in_proportion_but_never_starved():
    assert [next_share(9000, sizes) for sizes in ([1, 2], [1, 999], [5])] == [3000, 400, 9000]
