"""The functions that a formula may name, and how each is written in the tree."""

from collections.abc import Callable
from fractions import Fraction
from typing import NamedTuple

from solvers.formula.tree import (
    HALF,
    MINUS_ONE,
    ONE,
    TWO,
    ZERO,
    Call,
    Constant,
    Node,
    Number,
    Power,
    Product,
    Sum,
    negate,
)


class Function(NamedTuple):
    build: Callable[..., Node]
    help: str
    fewest: int = 1  # arguments
    most: int | None = 1


def raise_to(base: Node, exponent: Node) -> Node:
    """base^exponent, where a power of e is exp."""
    return (
        Call("exp", (exponent,)) if base is Constant("e") and exponent.rational != HALF.value else Power(base, exponent)
    )


def _over(top: Node, bottom: Node) -> Node:
    return Product((top, Power(bottom, MINUS_ONE)))


def _plain(name: str) -> Callable[..., Node]:
    return lambda *arguments: Call(name, arguments)


def _reciprocal_of(name: str) -> Callable[[Node], Node]:
    return lambda u: _over(ONE, Call(name, (u,)))


def _of_reciprocal(name: str) -> Callable[[Node], Node]:
    return lambda u: Call(name, (_over(ONE, u),))


def _log(u: Node, base: Node | None = None) -> Node:
    natural = Call("log", (u,))
    return natural if base is None or base is Constant("e") else _over(natural, Call("log", (base,)))


_exp = _plain("exp")
_RIGHT_ANGLE = _over(Constant("pi"), TWO)

FUNCTIONS: dict[str, Function] = {
    "sqrt": Function(lambda u: Power(u, HALF), "square root"),
    "cbrt": Function(lambda u: Power(u, Number(Fraction(1, 3))), "real cube root"),
    "root": Function(lambda u, n: raise_to(u, _over(ONE, n)), "root(u, n): the n-th root of u", 2, 2),
    "pow": Function(raise_to, "pow(u, p): u to the power p", 2, 2),
    "square": Function(lambda u: raise_to(u, TWO), "u²"),
    "hypot": Function(lambda *us: Power(Sum(raise_to(u, TWO) for u in us), HALF), "hypot(u, v): √(u² + v²)", 2, None),
    "exp": Function(_exp, "e to the power"),
    "exp2": Function(lambda u: Power(TWO, u), "2 to the power"),
    "expm1": Function(lambda u: Sum((_exp(u), MINUS_ONE)), "exp(u) − 1"),
    "ln": Function(_log, "natural logarithm"),
    "log": Function(_log, "natural logarithm; log(u, b) has base b", 1, 2),
    "log2": Function(lambda u: _log(u, TWO), "logarithm to base 2"),
    "log10": Function(lambda u: _log(u, Number(10)), "logarithm to base 10"),
    "log1p": Function(lambda u: _log(Sum((ONE, u))), "ln(1 + u)"),
    "abs": Function(_plain("abs"), "absolute value, also |u|"),
    "max": Function(_plain("max"), "max(u, v, …): the largest", 2, None),
    "min": Function(_plain("min"), "min(u, v, …): the smallest", 2, None),
    "relu": Function(lambda u: Call("max", (ZERO, u)), "max(0, u)"),
    "sigmoid": Function(lambda u: _over(ONE, Sum((ONE, _exp(negate(u))))), "1/(1 + exp(−u))"),
    "softplus": Function(lambda u: _log(Sum((ONE, _exp(u)))), "ln(1 + exp(u))"),
    "sin": Function(_plain("sin"), "sine, in radians"),
    "cos": Function(_plain("cos"), "cosine, in radians"),
    "tan": Function(_plain("tan"), "tangent, also tg"),
    "cot": Function(lambda u: _over(Call("cos", (u,)), Call("sin", (u,))), "cotangent, also ctg"),
    "sec": Function(_reciprocal_of("cos"), "secant, 1/cos"),
    "csc": Function(_reciprocal_of("sin"), "cosecant, 1/sin"),
    "asin": Function(_plain("asin"), "inverse sine, also arcsin"),
    "acos": Function(_plain("acos"), "inverse cosine, also arccos"),
    "atan": Function(_plain("atan"), "inverse tangent, also arctan or arctg"),
    "acot": Function(lambda u: Sum((_RIGHT_ANGLE, negate(Call("atan", (u,))))), "inverse cotangent, from 0 to π"),
    "asec": Function(_of_reciprocal("acos"), "inverse secant"),
    "acsc": Function(_of_reciprocal("asin"), "inverse cosecant"),
    "sinh": Function(_plain("sinh"), "hyperbolic sine, also sh"),
    "cosh": Function(_plain("cosh"), "hyperbolic cosine, also ch"),
    "tanh": Function(_plain("tanh"), "hyperbolic tangent, also th"),
    "coth": Function(_reciprocal_of("tanh"), "hyperbolic cotangent, also cth"),
    "sech": Function(_reciprocal_of("cosh"), "hyperbolic secant"),
    "csch": Function(_reciprocal_of("sinh"), "hyperbolic cosecant"),
    "asinh": Function(_plain("asinh"), "inverse hyperbolic sine"),
    "acosh": Function(_plain("acosh"), "inverse hyperbolic cosine"),
    "atanh": Function(_plain("atanh"), "inverse hyperbolic tangent"),
    "acoth": Function(_of_reciprocal("atanh"), "inverse hyperbolic cotangent"),
}

FUNCTION_NAMES: dict[str, str] = {name: function.help for name, function in FUNCTIONS.items()}

INVERSES = {name: "a" + name for name in FUNCTIONS if "a" + name in FUNCTIONS}

_SHORT = {"tg": "tan", "ctg": "cot", "cotg": "cot", "cotan": "cot", "cosec": "csc", "sh": "sinh", "ch": "cosh"}
_SHORT |= {"th": "tanh", "tgh": "tanh", "cth": "coth"} | {name: name for name in INVERSES}

# Every spelling, in lower case, with the function that it names.
SPELLINGS: dict[str, str] = {
    **{name: name for name in FUNCTIONS},
    **_SHORT,
    **{"arc" + short: INVERSES[name] for short, name in _SHORT.items()},
    **{"ar" + short: INVERSES[name] for short, name in _SHORT.items() if name.endswith("h")},
    "lg": "log10",
    "power": "pow",
    "fabs": "abs",
    "absolute": "abs",
    "maximum": "max",
    "minimum": "min",
    "fmax": "max",
    "fmin": "min",
}

_JUMPS = "jumps, so it has no gradient to follow"
_WRITE_OUT = "is not supported; write out its terms"
UNSUPPORTED: dict[str, str] = {
    **dict.fromkeys(("floor", "ceil", "round", "sign", "sgn", "mod", "heaviside", "lfloor", "lceil"), _JUMPS),
    **dict.fromkeys(("sum", "prod", "norm", "dot", "dots", "ldots", "cdots"), _WRITE_OUT),
    **dict.fromkeys(("inf", "infty", "infinity", "nan"), "is not a finite number"),
    **dict.fromkeys(("atan2", "arctan2"), "is not supported; write atan(y/x)"),
}
