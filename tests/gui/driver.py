"""Drives the real window: widgets are found by their accessible names, and used through X."""
import functools
import operator
import os
import re
import subprocess
import time
import warnings
from pathlib import Path

import pyatspi
from gi.repository import GLib
from names import names_under

BUILD = Path(os.environ["REFUGIA_BUILD"])
PATIENCE = int(os.environ.get("REFUGIA_PATIENCE", 60))  # seconds
MENU_PATIENCE = 3
BORDER = 5  # what GTK draws around a window when nothing composites


def attempt_for(seconds, condition):
    warnings.filterwarnings("ignore", category=DeprecationWarning, module="pyatspi")
    deadline = time.monotonic() + seconds
    while time.monotonic() < deadline:
        while GLib.MainContext.default().iteration(False):
            pass
        try:
            result = condition()
            if result:
                return result
        except (GLib.Error, ValueError, IndexError):  # a widget went away in mid-search
            pass
        time.sleep(0.05)
    return None


def wait_for(condition, what):
    result = attempt_for(PATIENCE, condition)
    if not result:
        subprocess.run(["import", "-window", "root", BUILD / "failed-test.png"], check=False)
        raise AssertionError(f"Gave up waiting for {what}")
    return result


def xdotool(*arguments):
    return subprocess.run(["xdotool", *map(str, arguments)], check=True, stdout=subprocess.PIPE,
                          encoding="utf-8").stdout


def window_named(title):
    """The search fails if any window closes meanwhile, so it is repeated."""
    return wait_for(lambda: subprocess.run(
        ["xdotool", "search", "--onlyvisible", "--name", title], stdout=subprocess.PIPE,
        encoding="utf-8").stdout.split(), f"the window “{title}”")[-1]


def walk(node):
    yield node
    for child in node:
        if child is not None:
            yield from walk(child)


def matches(top, pattern, role=None):
    """The first node under `top` with such a name and role, in a list that is empty without one."""
    names = names_under(top)
    top.clearCache()
    for route in sorted(route for route in names if re.search(pattern, names[route])):
        node = functools.reduce(operator.getitem, route, top)
        if node is None or node.name != names[route]:
            raise ValueError("The widgets changed meanwhile")
        if role in (None, node.getRoleName()):
            return [node]
    return []


class App:
    def __init__(self, folder, *arguments, program=BUILD / "src" / "refugia",
                 ready="settle|cycle|die|stopped|fade", **variables):
        self.folder = Path(folder)
        environment = {**os.environ, "G_DEBUG": "fatal-warnings", "HOME": str(folder), **variables}
        for kind in ("STATE", "DATA", "CONFIG"):
            environment[f"XDG_{kind}_HOME"] = str(self.folder / kind.lower())
        # GTK and its libraries keep memory until the process ends; the unit tests look for leaks.
        environment["ASAN_OPTIONS"] = "detect_leaks=0"
        xdotool("mousemove", 1000, 27)
        self.process = subprocess.Popen([program, *arguments], cwd=folder, env=environment)
        try:
            self.root = wait_for(self._find_root, "the window")
            self.expect(ready)
        except AssertionError:
            self.kill()  # or it would answer for the next test's application
            raise

    def _find_root(self):
        assert self.process.poll() is None, "The application has ended"
        for application in pyatspi.Registry.getDesktop(0):
            if application and application.get_process_id() == self.process.pid:
                return application if application.childCount > 0 else None
        return None

    def _search(self, pattern, role):
        assert self.process.poll() is None, "The application has ended"
        self.root.clearCache()
        for window in reversed(list(self.root)):
            if found := matches(window, pattern, role):
                return found
        return []

    def find(self, pattern, role=None):
        return wait_for(lambda: self._search(pattern, role), f"“{pattern}”")[0]

    def has(self, pattern, role=None):
        return wait_for(lambda: [bool(self._search(pattern, role))], "the widgets to rest")[0]

    def expect(self, pattern):
        return self.find(pattern, "label").name

    def press(self, pattern, role="push button"):
        self.find(pattern, role).queryAction().doAction(0)

    def answer(self, pattern):
        """Presses a dialog's button, and waits until the dialog takes keys no more."""
        self.find(pattern, "push button")
        windows = self.root.childCount
        self.press(pattern)
        wait_for(lambda: self.root.clearCache() or self.root.childCount < windows, "the answer")

    def place(self, node, across=0.5, down=0.5):
        """Windows open at the screen's corner, as there is no window manager."""
        def extents():
            box = node.queryComponent().getExtents(pyatspi.WINDOW_COORDS)
            return box if box.width > 0 else None
        box = wait_for(extents, "a size")
        return (BORDER + round(box.x + across * box.width),
                BORDER + round(box.y + down * box.height))

    def point_at(self, node, across=0.5, down=0.5):
        """Follows a widget that still moves.

        The pointer arrives in two moves, as a hand's does. After the first, GTK 4.8 may send a
        motion of its own to a popover that has closed, which would then get the click.
        """
        def stays():
            x, y = self.place(node, across, down)
            xdotool("mousemove", x + 1, y, "sleep", 0.05, "mousemove", x, y, "sleep", 0.05)
            return self.place(node, across, down) == (x, y)
        wait_for(stays, "the widget to stand still")

    def click(self, node, across=0.5, down=0.5, button=1):
        self.point_at(node, across, down)
        xdotool("click", button)

    def drag(self, start, end, release=True):
        xdotool("mousemove", *start, "sleep", 0.1, "mousedown", 1)
        for step in range(1, 9):
            xdotool("mousemove", *(a + (b - a) * step // 8 for a, b in zip(start, end)),
                    "sleep", 0.03)
        if release:
            xdotool("mouseup", 1)

    def focus(self, title):
        xdotool("windowfocus", "--sync", window_named(title), "sleep", 0.2)

    def keys(self, *keys):
        xdotool("key", "--delay", 60, *keys)

    def text(self, pattern):
        text = self.find(pattern, "text").queryText()
        return text.getText(0, text.characterCount)

    def enter(self, pattern, text):
        """A closing list swallows a click, and a field may be rebuilt, so it is tried again."""
        def has_focus():
            field = self.find(pattern, "text")
            try:
                self.click(field, 0.9)
            except NotImplementedError:  # it went away
                return False
            field.clearCache()
            return any(node.getState().contains(pyatspi.STATE_FOCUSED) for node in walk(field))
        wait_for(has_focus, f"the focus in “{pattern}”")
        self.keys("ctrl+a")
        xdotool("type", "--", text)
        self.keys("Return")

    def choose(self, name, position):
        """Accessibility in GTK 4.8 cannot pick from a drop-down, so the keyboard does."""
        self._drop(self.find(f"^{name}$", "combo box"), "", "list")
        time.sleep(0.3)
        self.keys("Home", *["Down"] * position, "Return")

    def _drop(self, button, item, role):
        """A sentence that arrives late can move the button from under the click."""
        def opens():
            self.click(button)
            return attempt_for(MENU_PATIENCE, lambda: matches(button, item, role))
        return wait_for(opens, f"“{button.name}” to open")[0]

    def open_menu(self, pattern, item, role=None):
        return self._drop(self.find(pattern, "push button"), item, role)

    def pick(self, pattern, item, role="menu item"):
        self.open_menu(pattern, item, role).queryAction().doAction(0)

    def choose_model(self, words, *keys):
        search = self.open_menu("^Model$", "^Search models$")
        wait_for(lambda: search.clearCache() or any(
            node.getState().contains(pyatspi.STATE_FOCUSED) for node in walk(search)),
            "the focus in the search")
        xdotool("type", "--", words)
        self.keys(*keys, "Return")

    def save_as(self, title, name):
        self.focus(title)
        path = self.folder / name
        self.keys("ctrl+a")
        xdotool("type", "--delay", 2, path)
        time.sleep(0.5)
        self.keys("Return")
        wait_for(path.exists, name)
        return path

    def pixels(self, node):
        x, y = self.place(node, 0, 0)
        right, bottom = self.place(node, 1, 1)
        return subprocess.run(["import", "-window", "root", "-crop",
                               f"{right - x}x{bottom - y}+{x}+{y}", "rgb:-"],
                              check=True, stdout=subprocess.PIPE).stdout

    def clipboard(self, kind="UTF8_STRING"):
        return subprocess.run(["xclip", "-o", "-selection", "clipboard", "-t", kind], check=True,
                              stdout=subprocess.PIPE).stdout

    def paste(self, text):
        subprocess.run(["xclip", "-selection", "clipboard"], input=text.encode(), check=True,
                       stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
        wait_for(lambda: text.encode() == subprocess.run(
            ["xclip", "-o", "-selection", "clipboard"], capture_output=True).stdout, "the copy")
        self.keys("ctrl+v")

    def act(self, name):
        """Does what a menu item does, in the first window."""
        def attempt():
            actions = self.root[0].queryAction()
            return any(actions.getName(i) == name and actions.doAction(i)
                       for i in range(actions.nActions))
        wait_for(attempt, name)

    def quit(self):
        self.focus(" – Refugia$")
        self.keys("ctrl+q")
        return self.process.wait(PATIENCE)

    def kill(self):
        self.process.kill()
        self.process.wait()
