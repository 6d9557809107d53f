"""The sentence that says how the run ended, and passing notices."""

from collections.abc import Callable
from html import escape

from PySide6.QtCore import QRect, Qt, QTimer
from PySide6.QtGui import QColor, QPainter, QPaintEvent
from PySide6.QtWidgets import QSizePolicy, QWidget

from gui.fields import button, row_of
from gui.scene import Scene

_NOTICE_MS = 9000


class _Lines(QWidget):
    """Two lines of plain text. Changing them never moves anything else; what does not fit is in the tool tip."""

    def __init__(self) -> None:
        super().__init__(accessibleName="Status")
        self.lines: list[tuple[str, str]] = []
        self.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)

    def set_lines(self, lines: list[tuple[str, str]]) -> None:
        """Each is its text and its colour."""
        if lines != self.lines:
            self.lines = lines
            self.setAccessibleDescription(" ".join(text for text, _ in lines))
            self.setToolTip("".join(f"<p>{escape(text)}</p>" for text, _ in lines))
            self.update()

    def paintEvent(self, event: QPaintEvent) -> None:
        metrics, half = self.fontMetrics(), self.height() // 2
        with QPainter(self) as painter:
            for row, (text, color) in enumerate(self.lines):
                painter.setPen(QColor(color))
                if len(self.lines) == 1:
                    painter.drawText(self.rect(), Qt.AlignmentFlag.AlignVCenter | Qt.TextFlag.TextWordWrap, text)
                else:
                    fitted = metrics.elidedText(" ".join(text.split()), Qt.TextElideMode.ElideRight, self.width())
                    painter.drawText(QRect(0, row * half, self.width(), half), Qt.AlignmentFlag.AlignVCenter, fitted)


class Status(QWidget):
    def __init__(self, continue_from_better: Callable[[], None]) -> None:
        super().__init__()
        self._lines = _Lines()
        self.better = button(
            "Continue from the better point", "Move the start there, and run again", continue_from_better
        )
        self.better.hide()
        self.setLayout(row := row_of(self._lines, self.better, stretch=self._lines))
        row.setContentsMargins(10, 3, 10, 3)
        self._scene = Scene()
        self._notice: tuple[str, bool] = "", False
        self._refusal = ""
        self._expiry = QTimer(self, singleShot=True, interval=_NOTICE_MS)
        self._expiry.timeout.connect(lambda: self.notify(""))

    @property
    def text(self) -> str:
        return self._lines.accessibleDescription()

    def notify(self, text: str, bad: bool = False) -> None:
        self._notice = text, bad
        self._expiry.start() if text else self._expiry.stop()
        self.present(self._scene)

    def show_refusal(self, text: str) -> None:
        self._refusal = text
        self.present(self._scene)

    def present(self, scene: Scene) -> None:
        self._scene, theme = scene, scene.theme
        self.setFixedHeight(2 * self.fontMetrics().height() + 10)
        verdict = scene.verdict if scene.finished and not self._refusal else None
        first = (self._refusal, theme.bad) if self._refusal else (_ending(scene), theme.ink)
        notes = " ".join(scene.run.plan.notes) if scene.run and not self._refusal else ""
        second = notes, theme.muted
        if verdict:
            color = {"global-optimum": theme.good, "local-optimum": theme.good, "not-an-optimum": theme.bad}
            second = (
                f"{notes} {verdict.reason}".strip(),
                color.get(verdict.kind, theme.muted),
            )
        if self._notice[0]:
            second = self._notice[0], theme.bad if self._notice[1] else theme.accent
        self._lines.set_lines([first, second])
        self.better.setVisible(bool(verdict and verdict.better_point))


def _ending(scene: Scene) -> str:
    run = scene.run
    if run is None:
        return ""
    name = f"{run.plan.label}: " if len(scene.runs) > 1 else ""
    if run.ending:
        return name + run.ending.message
    k = scene.lengths[scene.index] - 1
    return name + (f"Running, at k = {k:,}…" if scene.running else f"Stopped at k = {k:,}, before the run ended.")
