"""The man pages format cleanly, and describe what the programs accept."""
import re
import unittest

from built import BUILD, CLI, DESKTOP, run

OPTION = r"(?<![\w-])--?[a-z][a-z-]*"


def tags(page):
    """The headings of a page's entries, so that a mention in passing does not count."""
    source = (DESKTOP / page).read_text("utf-8").replace(r"\-", "-")
    return "\n".join(re.findall(r"^\.TP\n\.\w+ (.*)", source, re.MULTILINE))


def options(*command):
    lines = re.findall(r"^  (-\S+(?: --\S+)?)", run(*command, "--help"), re.MULTILINE)
    return set(re.findall(OPTION, "\n".join(lines)))


class ManPages(unittest.TestCase):
    def test_no_warnings(self):
        for page in "refugia.1", "refugia-cli.1":
            self.assertEqual(run("groff", "-man", "-Tutf8", "-ww", "-z", DESKTOP / page), "")

    def test_commands_and_their_options(self):
        commands = set(re.findall(r"^  ([a-z]+) ", run(CLI, "--help"), re.MULTILINE))
        described = tags("refugia-cli.1")
        self.assertIn("plot", commands)
        self.assertEqual(set(re.findall(r"^[a-z]+$", described, re.MULTILINE)), commands)
        self.assertEqual(set(re.findall(OPTION, described)),
                         set().union(*(options(CLI, command) for command in commands)))

    def test_options_of_the_window(self):
        own = {option for option in options(BUILD / "src" / "refugia")
               if not option.startswith("--help-")}
        self.assertEqual(set(re.findall(OPTION, tags("refugia.1"))), own)


if __name__ == "__main__":
    unittest.main()
