"""A convex polygon, given by its vertices in order."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise
from math import atan2, copysign, dist, pi

from solvers import limits
from solvers.errors import ProblemError
from solvers.number import show_point
from solvers.sets.base import ROUNDING, Array, HalfSpace, SetSpec, checked_point
from solvers.sets.linear import LinearSet, written
from solvers.sets.plane import Outline, edges_around
from solvers.vectors import Point, difference, dot

_FIELD = "set.vertices"
_DENT = 1e-10


@dataclass(frozen=True)
class Polygon(SetSpec):
    kind = "polygon"
    vertices: tuple[Point, ...]

    def build(self, variables: tuple[str, ...], parameters: Mapping[str, float]) -> "PolygonSet":
        count = len(self.vertices)
        if count > limits.VERTICES:
            raise ProblemError(_FIELD, f"there are {count:,} vertices; the limit is {limits.VERTICES:,}.")
        if len(variables) != 2:
            reason = f"a polygon lies in the plane, but the problem's dimension is {len(variables)}."
            raise ProblemError(_FIELD, f"{reason} Use a box or a polyhedron.")
        if count < 3:
            raise ProblemError(_FIELD, f"a polygon needs at least 3 vertices, and this has {count}.")
        vertices = (checked_point(vertex, 2, _FIELD, f"vertex {i}") for i, vertex in enumerate(self.vertices, 1))
        return PolygonSet(tuple(vertices), variables)


class PolygonSet(LinearSet):
    """`vertices` are as the user listed them. `corners` leaves out the repeated ones and those inside an edge."""

    dimension = 2

    def __init__(self, vertices: tuple[Point, ...], variables: tuple[str, ...]) -> None:
        self.vertices, self._variables = vertices, variables
        self.corners, self.orientation = convex_corners(vertices)
        self._outline = Outline(list(dict.fromkeys(vertices)), edges_around(self.corners[:: self.orientation]))

    def _widths(self, x: Point) -> Array:
        return self._outline.widths

    def minimiser(self, g: Point, x: Point) -> Point:
        return self._outline.minimiser(g, x)

    def project(self, z: Point) -> Point:
        return self._outline.project(z)

    def minimisers(self, g: Array, x: Array) -> Array:
        return self._outline.minimisers(g, x)

    def projections(self, z: Array) -> Array:
        return self._outline.projections(z)

    def half_spaces(self) -> tuple[HalfSpace, ...]:
        """One for each edge between corners, scaled so that the larger coefficient is ±1."""
        return self._half_spaces

    @cached_property
    def _half_spaces(self) -> tuple[HalfSpace, ...]:
        edges = edges_around(self.corners)
        sides = [((self.orientation * e.uy, -self.orientation * e.ux), (e.px, e.py), False) for e in edges]
        if len(edges) == 2:  # a segment: its line and its two ends
            sides = [(*sides[0][:2], True), *(((-e.ux, -e.uy), (e.px, e.py), False) for e in edges)]
        rows: list[HalfSpace] = []
        for normal, point, equality in sides:
            a = tuple([ai / max(map(abs, normal)) + 0.0 for ai in normal])
            b = dot(a, point)
            b = 0.0 if abs(b) <= ROUNDING / 4 * abs(a[0] * point[0]) else b
            rows.append(HalfSpace(a, b, equality, written(a, b, equality, self._variables), len(rows)))
        return tuple(rows)


def turn(p: Point, q: Point, r: Point) -> float:
    """Positive if the way from p through q to r bends left, and zero if it is straight to within rounding."""
    (ux, uy), (vx, vy) = difference(q, p), difference(r, q)
    size_x, size_y = max(abs(p[0]), abs(q[0]), abs(r[0])), max(abs(p[1]), abs(q[1]), abs(r[1]))
    rounding = ROUNDING / 2 * (size_x * (abs(uy) + abs(vy)) + size_y * (abs(ux) + abs(vx)))
    cross = ux * vy - uy * vx
    return cross if abs(cross) > rounding else 0.0


def convex_corners(vertices: Sequence[Point]) -> tuple[tuple[Point, ...], int]:
    """The true corners in the given order, and 1 if they run anticlockwise or −1 if clockwise."""
    points = list(dict.fromkeys(vertices))
    if len(points) == 1:
        raise ProblemError(_FIELD, "all the vertices are the same point.")
    one_end = max(points, key=lambda point: dist(point, points[0]))
    other_end = max(points, key=lambda point: dist(point, one_end))
    if not any(turn(one_end, point, other_end) for point in points):
        return (other_end, one_end), 1

    area = sum(turn(points[0], p, q) for p, q in pairwise(points[1:]))
    count = 0
    while count != len(points):
        count = len(points)
        for i in reversed(range(count)):
            if len(points) > 3 and _inside_edge(points[i - 1], points[i], points[(i + 1) % len(points)], area):
                del points[i]
    triples = [(points[i - 1], point, points[(i + 1) % len(points)]) for i, point in enumerate(points)]
    winding = sum(atan2(turn(p, q, r), dot(difference(q, p), difference(r, q))) for p, q, r in triples) / (2 * pi)
    if abs(round(winding)) != 1:
        reason = "the edges cross, so the polygon is not convex. List the vertices in order around it."
        raise ProblemError(_FIELD, reason)
    for p, q, r in triples:
        if turn(p, q, r) * winding <= 0:
            raise ProblemError(_FIELD, f"the polygon is not convex: it is dented at {show_point(q)}.")
    return tuple(points), round(winding)


def _inside_edge(p: Point, q: Point, r: Point, area: float) -> bool:
    """Whether q lies between p and r, or so little inwards of them that it was meant to."""
    length = dist(p, r)
    between = max(dist(p, q), dist(q, r)) <= length + ROUNDING * (abs(q[0]) + abs(q[1]))
    return between and -_DENT * length * length <= turn(p, q, r) * copysign(1.0, area) <= 0
