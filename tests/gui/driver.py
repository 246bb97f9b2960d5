"""Drives the real window: widgets are found by their accessible names, and used through X."""
import itertools
import os
import re
import subprocess
import time
import warnings
from pathlib import Path

import pyatspi
from gi.repository import GLib

BUILD = Path(os.environ["REFUGIA_BUILD"])
PATIENCE = int(os.environ.get("REFUGIA_PATIENCE", 60))  # seconds
TOAST_DEPTH = 7
BORDER = 5  # what GTK draws around a window when nothing composites


def wait_for(condition, what):
    warnings.filterwarnings("ignore", category=DeprecationWarning, module="pyatspi")
    deadline = time.monotonic() + PATIENCE
    while time.monotonic() < deadline:
        while GLib.MainContext.default().iteration(False):
            pass
        try:
            result = condition()
            if result:
                return result
        except (GLib.Error, ValueError):  # a widget went away in mid-search
            pass
        time.sleep(0.05)
    subprocess.run(["import", "-window", "root", BUILD / "failed-test.png"], check=False)
    raise AssertionError(f"Gave up waiting for {what}")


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
        self.seen = []
        self.root = wait_for(self._find_root, "the window")
        self.expect(ready)

    def _find_root(self):
        assert self.process.poll() is None, "The application has ended"
        for application in pyatspi.Registry.getDesktop(0):
            if application and application.get_process_id() == self.process.pid:
                return application if application.childCount > 0 else None
        return None

    def _search(self, pattern, role):
        assert self.process.poll() is None, "The application has ended"
        self.root.clearCache()
        # A walk through all widgets is slow, so those found before are tried first.
        windows = reversed(list(self.root))
        for node in itertools.chain(self._still_there(), *map(walk, windows)):
            if re.search(pattern, node.name or "") and role in (None, node.getRoleName()):
                self.seen = [node] + [other for other in self.seen if other != node]
                return [node]
        return None

    def _still_there(self):
        for node in list(self.seen):
            try:
                node.clearCache()
                state = node.getState()
                if state.contains(pyatspi.STATE_VISIBLE) and node.getApplication() == self.root \
                        and pyatspi.findAncestor(node, lambda above: above in list(self.root)):
                    yield node
            except (GLib.Error, AttributeError):  # it or its parent went away
                self.seen.remove(node)

    def find(self, pattern, role=None):
        return wait_for(lambda: self._search(pattern, role), f"“{pattern}”")[0]

    def has(self, pattern, role=None):
        self.seen = []
        return bool(self._search(pattern, role))

    def expect(self, pattern):
        return self.find(pattern, "label").name

    def expect_toast(self, pattern):
        """A toast is gone before a walk through all widgets ends, so only the top is searched."""
        def search(node, depth):
            node.clearCache()
            return re.search(pattern, node.name or "") or depth > 0 and any(
                search(child, depth - 1) for child in reversed(list(node)) if child is not None)
        wait_for(lambda: search(self.root, TOAST_DEPTH), f"the toast “{pattern}”")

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

    def click(self, node, across=0.5, down=0.5, button=1):
        xdotool("mousemove", *self.place(node, across, down), "sleep", 0.1, "click", button)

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
                self.seen = []
                return False
            field.clearCache()
            return any(node.getState().contains(pyatspi.STATE_FOCUSED) for node in walk(field))
        wait_for(has_focus, f"the focus in “{pattern}”")
        self.keys("ctrl+a")
        xdotool("type", "--", text)
        self.keys("Return")

    def choose(self, name, position):
        """Accessibility in GTK 4.8 cannot pick from a drop-down, so the keyboard does."""
        choice = self.find(f"^{name}$", "combo box")
        self.click(choice)
        wait_for(lambda: choice.clearCache() or any(
            node.getRoleName() == "list" for node in walk(choice)), "the list to open")
        time.sleep(0.3)
        self.keys("Home", *["Down"] * position, "Return")

    def open_menu(self, pattern, item):
        """A menu that a key has closed can swallow the next click, so it is tried again."""
        button = self.find(pattern, "push button")

        def opens():
            self.click(button)
            time.sleep(0.2)
            button.clearCache()
            return [node for node in walk(button) if re.search(item, node.name or "")]
        return wait_for(opens, f"“{item}”")[0]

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
