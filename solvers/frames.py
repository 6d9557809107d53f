"""All the runs of a problem side by side, a frame's worth of iterations at a time."""

from collections.abc import Generator
from time import perf_counter
from typing import NamedTuple

from solvers.descent import Iteration, descend
from solvers.model import Model

FIRST_FRAME_SECONDS = 0.05  # long enough for a usual run to arrive whole
FRAME_SECONDS = 0.025


class Frame(NamedTuple):
    """The iterations that each run made since the last frame."""

    model: Model
    batches: tuple[list[Iteration], ...]


def frames(model: Model, single: bool) -> Generator[Frame, bool, None]:
    """Yield frames until every run has ended. `single`, and then each value sent, asks for one iteration only."""
    batches: list[list[Iteration]] = [[] for _ in model.plans]
    going = [(index, descend(model, plan)) for index, plan in enumerate(model.plans)]
    seconds = FIRST_FRAME_SECONDS
    while going:
        end = perf_counter() + (0.0 if single else seconds)
        while going:
            for index, iterations in going:
                iteration = next(iterations)
                batches[index].append(iteration)
                if iteration.ending:
                    going = [each for each in going if each[0] != index]
            if perf_counter() >= end:
                break
        single = yield Frame(model, tuple(batches))
        batches, seconds = [[] for _ in model.plans], FRAME_SECONDS
