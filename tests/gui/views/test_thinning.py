import numpy as np
import pytest

from gui.views.thinning import Thinner


@pytest.mark.parametrize("seed", range(4))
def test_a_growing_table_keeps_every_spike_and_few_rows(seed):
    random = np.random.default_rng(seed)
    table = random.normal(size=(300_000, 2))
    spikes = np.arange(3000, len(table), 5000) + random.integers(1000, size=60)
    table[spikes, random.integers(2, size=60)] = random.choice([-50, 50], size=60)
    table[spikes + 1] = np.nan
    thinner = Thinner(lambda rows: table[rows])
    for length in [*np.sort(random.integers(1, len(table), size=seed * 20)), len(table)]:
        rows = thinner.rows(length, around=length // 2)
        assert set(spikes[spikes < length]) | {0, length // 2, length - 1} <= set(rows)
        assert (np.diff(rows) > 0).all()
        assert rows[-1] < length
        assert len(rows) < 4500
