import pytest
from hypothesis import strategies as st

_SMOOTH = ["sin", "cos", "atan", "tanh", "asinh", "sigmoid"]
_OTHERS = ["exp", "ln", "sqrt", "cbrt", "abs", "tan", "cot", "asin", "acos", "sinh", "cosh", "acosh", "atanh", "lg"]


def _formulas(smooth):
    leaves = st.sampled_from(
        ["x", "y", "x", "y", "a", "2", "0.25", "(1/3)", "pi", "e"] + ["1", "0", "1e-7"] * (not smooth)
    )
    shapes = ["{} + {}", "{} - {}", "({})({})", "-({})*{}", "({})^2 - ({})^3", "({})/(1 + ({})^2)"]
    if not smooth:
        shapes += ["{}/{}", "{}*-{}", "({})^({})", "{}^-{}", "max({}, {})", "min({}, {}, 1)", "({})^(2/3)*{}"]

    def grow(inner):
        calls = st.builds("{}({})".format, st.sampled_from(_SMOOTH + _OTHERS * (not smooth)), inner)
        return calls | st.builds(str.format, st.sampled_from(shapes), inner, inner)

    return st.recursive(leaves, grow, max_leaves=6)


@pytest.fixture(scope="session")
def smooth_texts():
    """Formulas in x, y and a that are smooth everywhere."""
    return _formulas(smooth=True)


@pytest.fixture(scope="session")
def any_texts():
    """Formulas in x, y and a with kinks, poles and limited domains; a few hold a constant that is refused."""
    return _formulas(smooth=False)
