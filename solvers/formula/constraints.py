"""Typed linear inequalities → rows a·x ≤ b."""

import math
from collections.abc import Mapping, Sequence
from itertools import pairwise, product
from typing import NamedTuple

from solvers.errors import ProblemError
from solvers.formula.calculus import gradient
from solvers.formula.formula import parse_constant, resolver
from solvers.formula.lexer import Token, scan
from solvers.formula.parser import Parser, check_length
from solvers.formula.polynomial import degree
from solvers.formula.punctuation import refusal
from solvers.formula.tree import ZERO, Node, Sum, Variable, negate, substitute
from solvers.number import as_typed


class LinearRow(NamedTuple):
    """a·x ≤ b, or a·x = b."""

    a: tuple[float, ...]
    b: float
    equality: bool


def _sides(parser: Parser) -> tuple[list[list[Node]], list[str]]:
    """The sides of a chain and the relations between them. A side is a list, for the sake of "x, y ≥ 0"."""
    sides = [[parser.sum()]]
    relations: list[str] = []
    comma = None
    while parser.next.kind in ("relation", "comma"):
        mark = parser.take()
        if mark.kind == "relation":
            relations.append(mark.text)
            sides.append([])
        else:
            comma = mark
        sides[-1].append(parser.sum())
    parser.finish()
    if comma and (len(sides) > 2 or min(map(len, sides)) > 1):
        raise refusal("This list is ambiguous; write each constraint on its own.", comma)
    return sides, relations


def _rows(text: str, variables: Sequence[str], parameters: Mapping[str, float]) -> list[tuple[list[Node], Node, bool]]:
    def parameter(token: Token) -> Node:
        if token.text not in parameters:
            known = ", ".join(variables[:6]) + ", …" * (len(variables) > 6)
            raise refusal(f"'{token.text}' is neither a variable ({known}) nor a parameter with a value.", token)
        return parse_constant(as_typed(parameters[token.text]))

    def refuse(reason: str) -> ProblemError:
        return ProblemError("", reason, (0, len(text)))

    check_length(text)
    tokens = scan(text, tuple(variables)).tokens
    if not tokens:
        raise refuse("The constraint is empty; type one such as x + y <= 1.")
    sides, relations = _sides(Parser(tokens, resolver(variables, parameter)))
    if not relations:
        raise refuse("A constraint needs <=, >= or =, as in x + y <= 1.")
    origin: dict[Node, Node] = {Variable(name, i): ZERO for i, name in enumerate(variables)}
    rows = []
    for relation, pair in zip(relations, pairwise(sides), strict=True):
        for small, large in product(*(pair[::-1] if relation == ">=" else pair)):
            excess = Sum((small, negate(large)))
            if not excess.varies:
                raise refuse("This compares two numbers; a constraint needs a variable.")
            a = list(gradient(excess, len(variables))) if degree(excess) == 1 else None
            if a is None:
                raise refuse("A constraint must be linear in the variables, such as 2x + y <= 1.")
            b = negate(substitute(excess, origin))
            if not all(entry.fixed is not None and math.isfinite(entry.fixed) for entry in (*a, b)):
                raise refuse("A coefficient of this constraint is too large.")
            rows.append((a, b, relation == "="))
    return rows


def constraint_trees(
    text: str, variables: Sequence[str], parameters: Mapping[str, float]
) -> list[tuple[list[Node], Node, bool]]:
    """(a, b, equality) for each link of a chain, with constant trees as the entries."""
    try:
        return _rows(text, variables, parameters)
    except ProblemError as error:
        raise error.at("set.constraints") from None


def parse_constraint(text: str, variables: Sequence[str], parameters: Mapping[str, float]) -> tuple[LinearRow, ...]:
    """One row for each link of a chain, scaled as typed: left minus right for ≤ and =, right minus left for ≥."""
    return tuple(
        LinearRow(tuple(entry.fixed or 0.0 for entry in a), b.fixed or 0.0, equality)
        for a, b, equality in constraint_trees(text, variables, parameters)
    )
