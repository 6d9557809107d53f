"""All the runs of a problem side by side, a frame's worth of iterations at a time."""

from collections.abc import Generator
from itertools import islice
from time import perf_counter
from typing import NamedTuple

from solvers.descent import Iteration, descend
from solvers.model import Model
from solvers.trajectory import Batch

FIRST_FRAME_SECONDS = 0.05  # long enough for a usual run to arrive whole
FRAME_SECONDS = 0.025
_STRIDE, _QUICK = 16, 1e-4  # the clock is read after this many iterations, while each takes less than these seconds


class Frame(NamedTuple):
    """The iterations that each run made since the last frame."""

    model: Model
    batches: tuple[Batch, ...]


def frames(model: Model, single: bool) -> Generator[Frame, bool, None]:
    """Yield frames until every run has ended. `single`, and then each value sent, asks for one iteration only."""
    batches: list[list[Iteration]] = [[] for _ in model.plans]
    going = [(index, descend(model, plan)) for index, plan in enumerate(model.plans)]
    seconds, stride = FIRST_FRAME_SECONDS, 1
    while going:
        now = perf_counter()
        end = now + (0.0 if single else seconds)
        while going:
            for index, iterations in going:
                batches[index] += islice(iterations, 1 if single else stride)
            going = [each for each in going if not batches[each[0]][-1].ending]
            before, now = now, perf_counter()
            if now >= end:
                break
            stride = _STRIDE if now - before < stride * _QUICK else 1
        single = yield Frame(model, tuple(map(Batch, batches)))
        batches, seconds = [[] for _ in model.plans], FRAME_SECONDS
