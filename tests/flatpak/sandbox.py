"""The window as Flatpak runs it, for the driver of the window tests."""
import time
from pathlib import Path

import pyatspi
from driver import App, xdotool

ID = next((Path(__file__).resolve().parents[2] / "flatpak").glob("*.json")).stem


class SandboxedApp(App):
    def __init__(self, folder, *arguments):
        super().__init__(folder, "run", "--die-with-parent", "--file-forwarding", ID, *arguments,
                         program="flatpak")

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
