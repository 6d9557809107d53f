"""From a pointer event to the painted path and both plots."""

import math
import time

import numpy as np
from PySide6.QtCore import QEvent, QEventLoop, QObject
from PySide6.QtWidgets import QApplication

from tests.benchmarks.baselines import MatplotlibPlots, copt_run
from tests.benchmarks.common import ROSENBROCK, Row, idle, real_window, seconds

ITERATIONS, ROUNDS, MOVES = 1000, 20, 10
BALL = 'set = { kind = "ball", center = [0, 0], radius = 1.8 }'
POLYGON = 'set = { kind = "polygon", vertices = [[-1.8, -0.8], [1.6, -0.8], [1.8, 1.8], [0, 2.4], [-1.8, 1.8]] }'


def problem(methods, region=""):
    runs = ", ".join(
        f'{{ method = "{method}", step = "armijo", b = {0.5 - 0.1 * i:g} }}' for i, method in enumerate(methods)
    )
    view = "view = { lower = [-2.2, -2], upper = [2.2, 2.6] }"
    stop = f"stop = {{ max_iterations = {ITERATIONS}, delta = false }}"
    return f'objective = "{ROSENBROCK}"\nstart = [-1.2, 1]\n{region}\n{view}\n{stop}\nruns = [{runs}]'


class Painted(QObject):
    """Notes which views have painted the whole run of the current problem."""

    def __init__(self, app):
        super().__init__()
        self.app, self.views = app, [app.view, app.window.charts.top, app.window.charts.bottom]
        self.problems = {}
        for view in self.views:
            view.viewport().installEventFilter(self)

    def eventFilter(self, viewport, event):
        if event.type() == QEvent.Type.Paint and (scene := viewport.parent().shown).finished:
            self.problems[viewport.parent()] = scene.model.problem
        return False

    def wait(self, before):
        while self.app.problem is before or any(self.problems.get(view) is not self.app.problem for view in self.views):
            QApplication.processEvents(QEventLoop.ProcessEventsFlag.WaitForMoreEvents)


def drag(app, painted, text, handle, with_baseline=True):
    """The milliseconds of each move, and of the baseline. They take turns, so that both meet the same machine."""
    app.load(text)
    idle(2)
    plots, ours, theirs = MatplotlibPlots(app.scene.model, app.view.window_shown), [], []
    app.mouse("press", handle)
    for move in range(ROUNDS * MOVES):
        before, angle = app.problem, move / 8
        start = time.perf_counter()
        app.mouse("move", np.add(handle, (0.2 * math.cos(angle), 0.2 * math.sin(angle) if handle[1] else 0)))
        if app.problem is not before:
            painted.wait(before)
            if min(app.scene.lengths) > ITERATIONS:  # a lucky start that ends early would flatter us
                ours.append(time.perf_counter() - start)
        idle(0.004)
        if move % MOVES == MOVES - 1 and with_baseline:
            theirs.append(seconds(lambda: plots.redraw(copt_run(app.scene.model, ITERATIONS, keep=True)[0])))
            idle(0.3)  # the baseline blocked the event loop, so its timers are overdue
    app.mouse("release", handle)
    assert len(ours) > ROUNDS * MOVES / 2
    return 1000 * np.array(ours), 1000 * np.array(theirs)


def measure():
    with real_window() as app:
        painted = Painted(app)
        one, theirs = drag(app, painted, problem(["gradient"]), (-1.2, 1))
        yield Row("Drag the start", np.median(one), np.median(theirs), "ms", 10)
        yield Row("  95th percentile against the median", np.quantile(one, 0.95), np.median(one), "ms", 2, faster=False)
        three, _ = drag(app, painted, problem(["gradient"] * 3), (-1.2, 1), with_baseline=False)
        yield Row("  three runs at once against one", np.median(three), np.median(one), "ms", 2.5, faster=False)
        for name, region, handle in (("a ball's rim", BALL, (1.8, 0)), ("a polygon's vertex", POLYGON, (1.8, 1.8))):
            for method in ("frank-wolfe", "projected-gradient"):
                ours, theirs = drag(app, painted, problem([method], region), handle)
                yield Row(f"Drag {name}, {method}", np.median(ours), np.median(theirs), "ms", 8)
