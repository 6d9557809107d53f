"""A script that prints the version of OpenGL on a Qt platform, or nothing if it has none.

It runs in a process of its own, because Qt aborts when a driver is broken.
"""

import sys

from PySide6.QtGui import QGuiApplication, QOffscreenSurface, QOpenGLContext

if __name__ == "__main__":
    application = QGuiApplication(["descentlab", "-platform", sys.argv[1]])
    context, surface = QOpenGLContext(), QOffscreenSurface()
    surface.create()
    if context.create() and context.makeCurrent(surface):
        print("ES" if context.isOpenGLES() else "desktop", *context.format().version(), flush=True)
        context.doneCurrent()
