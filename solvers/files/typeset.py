"""LaTeX mathematics as vector outlines. ziamath is slow, so this never runs on the GUI thread."""

from functools import lru_cache
from typing import NamedTuple
from xml.etree import ElementTree

_EM = 100.0  # SVG units
_MARGIN = 2.0


class Typeset(NamedTuple):
    """A formula drawn in black. Sizes are in em: `height` is the whole height, and `depth` the part below the baseline."""

    svg: bytes
    width: float
    height: float
    depth: float

    @property
    def ascent(self) -> float:
        return self.height - self.depth


@lru_cache(maxsize=1024)
def typeset(latex: str, inline: bool = False) -> Typeset:
    """Draw a formula, in display style unless it is to stand in a sentence."""
    import ziamath

    ziamath.config.svg2 = False  # Qt does not draw SVG 2 symbols
    ziamath.config.precision = 1
    formula = ziamath.Latex(latex if latex.strip() else "{}", size=_EM, inline=inline, margin=_MARGIN)
    root = formula.svgxml()
    _, top, width, height = (float(each) / _EM for each in root.attrib["viewBox"].split())
    for element in root.iter():
        if element.get("fill") == "black":
            del element.attrib["fill"]
    root.set("fill", "black")
    return Typeset(ElementTree.tostring(root), width, height, top + height)
