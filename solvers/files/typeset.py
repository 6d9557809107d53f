"""LaTeX mathematics as vector outlines. ziamath is slow, so this never runs on the GUI thread."""

from functools import lru_cache
from importlib.util import find_spec
from pathlib import Path
from typing import NamedTuple
from xml.etree import ElementTree

_EM = 100.0  # SVG units
_MARGIN = 2.0
_BEFORE_A_SIGN = frozenset("=≈≤≥<>≠∈,;:([{·⋅×+−→⇒")


class Typeset(NamedTuple):
    """A formula drawn in black. Sizes are in em: `height` is the whole, `depth` the part below the baseline."""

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
    from ziamath.tex import tex2mml

    ziamath.config.svg2 = False  # Qt does not draw SVG 2 symbols
    ziamath.config.precision = 1
    mathml = ElementTree.fromstring(tex2mml(latex if latex.strip() else r"\phantom{x}", inline=inline))
    for row in mathml.iter():
        _space_as_tex(row)
    root = ziamath.Math(mathml, size=_EM, margin=_MARGIN).svgxml()
    _, top, width, height = (float(each) / _EM for each in root.attrib["viewBox"].split())
    for element in root.iter():
        if element.get("fill") == "black":
            del element.attrib["fill"]
    root.set("fill", "black")
    return Typeset(ElementTree.tostring(root), width, height, top + height)


def font_file() -> Path:
    """The font that formulas are drawn in, found without importing ziamath."""
    package = find_spec("ziamath")
    assert package and package.origin
    return Path(package.origin).parent / "fonts" / "STIXTwoMath-Regular.ttf"


def _space_as_tex(row: ElementTree.Element) -> None:
    """Set a sign and ∇ close to what follows, and let only \\left and \\right stretch a norm's bars."""
    before = ""
    for element in row:
        text = element.text or ""
        if text == "∇" or (text == "−" and before in _BEFORE_A_SIGN):
            element.attrib.update(form="prefix", lspace="0", rspace="0")
        elif text == "‖" and element.get("fence") != "true":
            element.set("stretchy", "false")
        if len(element) or text.strip():
            before = text
