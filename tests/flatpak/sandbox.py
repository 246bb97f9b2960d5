"""The window as Flatpak runs it, for the driver of the window tests."""
import os
import time
from pathlib import Path

import pyatspi
from driver import App, xdotool

ID = next((Path(__file__).resolve().parents[2] / "flatpak").glob("*.json")).stem

# The portal names files under the session's runtime folder, and Flatpak mounts them under the
# usual one. The two differ here, as the test must not disturb a real session's portal.
LAUNCHER = ('mkdir -p "$0" && ln -sfn "$XDG_RUNTIME_DIR/doc" "$0/doc" && exec refugia "$@"',
            os.environ["XDG_RUNTIME_DIR"])


class SandboxedApp(App):
    def __init__(self, folder, *arguments):
        super().__init__(folder, "run", "--die-with-parent", "--file-forwarding",
                         "--unset-env=GSETTINGS_BACKEND", "--command=sh", ID, "-c", *LAUNCHER,
                         *arguments, program="flatpak")

    def _find_root(self):
        """By name, as the accessibility bus sees only the process of Flatpak's proxy."""
        assert self.process.poll() is None, "The application has ended"
        for application in pyatspi.Registry.getDesktop(0):
            if application and application.name.lower() == "refugia" and application.childCount:
                return application
        return None

    def answer_portal(self, title, path):
        """Types a path into the file dialog, which belongs to the portal's process."""
        self.focus(title)
        time.sleep(1)
        self.keys("ctrl+a")
        xdotool("type", "--delay", 10, path)
        time.sleep(1)
        self.keys("Return")
