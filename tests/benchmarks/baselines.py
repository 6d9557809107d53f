"""The same work done with copt, scipy and matplotlib, on our compiled f and ∇f."""

import contextlib
import io
import warnings

import numpy as np
from scipy.optimize import minimize_scalar

from solvers.sets import Ball

with warnings.catch_warnings(action="ignore"):
    import copt


def _oracles(spec):
    """The linear minimiser and the projection, written in numpy as copt's own sets are."""
    if isinstance(spec, Ball):
        center, radius = np.array(spec.center), spec.radius
        return (
            lambda down: center + radius * down / np.linalg.norm(down),
            lambda z: center + (z - center) / max(1.0, np.linalg.norm(z - center) / radius),
        )
    vertices = np.array(spec.vertices, dtype=float)
    edges = np.roll(vertices, -1, axis=0) - vertices
    normals = edges[:, ::-1] * (1, -1)
    offsets = (normals * vertices).sum(axis=1)

    def project(z):
        if (normals @ z <= offsets).all():
            return z
        feet = vertices + (((z - vertices) * edges).sum(axis=1) / (edges**2).sum(axis=1)).clip(0, 1)[:, None] * edges
        return feet[((feet - z) ** 2).sum(axis=1).argmin()]

    return lambda down: vertices[(vertices @ down).argmax()], project


def copt_run(model, iterations, keep=False):
    """copt's backtracking with the method that matches the model's first run. Gives the path and the count."""
    plan, path = model.plans[0], []

    def evaluate(x):
        value, gradient = model.objective.evaluate(tuple(x.tolist()))
        return value, np.array(gradient)

    def record(state):
        path.append((*state["x"], state.get("f_t", state.get("fk")), state["certificate"]))

    start = np.array(plan.start)
    options = {
        "jac": True,
        "tol": 0,
        "max_iter": iterations,
        "step": "backtracking",
        "callback": record if keep else None,
    }
    minimiser, project = _oracles(model.problem.set) if plan.method.constrained else (None, lambda z: z)
    with warnings.catch_warnings(action="ignore"), contextlib.redirect_stdout(io.StringIO()):
        if plan.method.name == "frank-wolfe":
            result = copt.minimize_frank_wolfe(
                evaluate, start, lambda down, x, _: (minimiser(down) - x, None, None, 1.0), **options
            )
        else:
            result = copt.minimize_proximal_gradient(evaluate, start, lambda z, _: project(z), **options)
    return np.array(path, dtype=float), result.nit + 1


def scipy_exact_run(model, iterations):
    f, x = model.objective, np.array(model.plans[0].start)
    for _ in range(iterations):
        d = -np.array(f.gradient(tuple(x.tolist())))
        x = x + minimize_scalar(lambda alpha, x=x, d=d: f.value(tuple((x + alpha * d).tolist()))).x * d
    return x


class MatplotlibPlots:
    """The contour view and both plots, at the size that they have together in the window. Only the lines change."""

    def __init__(self, model, window):
        from matplotlib.backends.backend_agg import FigureCanvasAgg
        from matplotlib.figure import Figure

        figure = Figure(figsize=(10, 5.6), dpi=100)
        self.canvas, axes = FigureCanvasAgg(figure), figure.subplot_mosaic("AAB;AAC")
        x, y = np.meshgrid(*(np.linspace(low, high, 320) for low, high in window.T))
        values = model.objective.values([x, y])
        levels = np.quantile(values, np.linspace(0.02, 0.95, 14))
        figure.colorbar(axes["A"].imshow(values, extent=window.T.ravel(), origin="lower"))
        axes["A"].clabel(axes["A"].contour(x, y, values, levels))
        axes["C"].set_yscale("log")
        self.lines = [axes[name].plot([], [])[0] for name in "ABC"]

    def redraw(self, path):
        k = np.arange(len(path))
        for line, data in zip(self.lines, (path[:, :2].T, (k, path[:, 2]), (k, path[:, 3])), strict=True):
            line.set_data(*data)
        for line in self.lines[1:]:
            line.axes.relim()
            line.axes.autoscale_view()
        self.canvas.draw()
