"""The examples: ordinary problem files, a folder to a menu group. The numbers in their names give the order."""

import tomllib
from functools import cache
from pathlib import Path
from typing import NamedTuple

_FOLDER = Path(__file__).parent
_GROUPS = {
    "first-steps": "First steps",
    "exercises": "Lecture exercises",
    "step-rules": "Step rules",
    "constraints": "Constraints",
    "surprises": "Surprises",
    "test-functions": "Test functions",
}


class Example(NamedTuple):
    group: str
    title: str
    description: str  # one line on what to notice
    path: Path


@cache
def examples() -> tuple[Example, ...]:
    """Every example, in the order of the menu."""
    found = []
    for folder, group in _GROUPS.items():
        for path in sorted((_FOLDER / folder).glob("*.toml")):
            heading = tomllib.loads(path.read_text(encoding="utf-8").partition("\nobjective")[0])
            found.append(Example(group, heading["title"], heading["description"], path))
    return tuple(found)


def opening_example() -> Path:
    """The problem that the window starts with."""
    return _FOLDER / "first-steps" / "01-tilted-bowl.toml"
