#!/usr/bin/env python3
# SPDX-License-Identifier: GPL-2.0-only
"""The README and the manual's first pages have no command that no test runs, and are in step."""

import re
import sys
import unittest
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
sys.dont_write_bytecode = True
sys.path += [str(ROOT / "tests/boot"), str(ROOT / "tools/bench")]
import headline  # noqa: E402
import pages  # noqa: E402


def read(path):
    return (ROOT / path).read_text()


README, START = read("README.md"), read("Documentation/start.rst")


class Commands(unittest.TestCase):
    def test_first_steps_can_run_them_all(self):
        for text, suffix in (README, ".md"), (START, ".rst"):
            commands = [step.command for step in pages.steps_of(text, suffix)]
            self.assertIn("make deb", commands)
            self.assertIn("aclb status", commands)

    def test_first_steps_runs_each_place(self):
        for place in pages.PLACES:
            self.assertRegex(read("tests/host/first-steps.sh"), rf"steps_(in|of \S+) {place} ")

    def test_one_that_it_would_miss_is_noticed(self):
        for more in ("Run `aclb scrub fast`.", "```sh\nmake rpm\n```", "```\naclb list\n```",
                     "    aclb list", "```sh\ndd if=/dev/sda\n```"):
            with self.subTest(more), self.assertRaises(ValueError):
                pages.steps_of(f"{README}\n{more}\n", ".md")
        for more in ("Run ``aclb scrub\nfast``.", "Run::\n\n\taclb list", "::\n\n\t# make rpm",
                     "::\n\n  # aclb list", ".. code:: sh\n\n   aclb list"):
            with self.subTest(more), self.assertRaises(ValueError):
                pages.steps_of(f"{START}\n{more}\n", ".rst")

    def test_one_in_a_block_is_taken(self):
        more = "::\n\n\t# aclb list\n\tfast: running\n"
        self.assertEqual(pages.steps_of(f"{START}\n{more}", ".rst")[-1],
                         ("aclb list", ["\tfast: running"]))


class Contents(unittest.TestCase):
    def test_the_index_has_every_page_once_and_the_readme_follows_it(self):
        listed = re.findall(r":doc:`(?:[^`<]*<)?([^`>]+)", read("Documentation/index.rst"))
        self.assertCountEqual(["index", *listed],
                              [page.stem for page in ROOT.glob("Documentation/*.rst")])
        rows = "\n".join(line for line in README.splitlines() if line.startswith("|"))
        self.assertEqual(re.findall(r"Documentation/([\w-]+)\.rst", rows), listed)

    def test_the_readmes_links_lead_somewhere(self):
        for target in re.findall(r"\]\(([^)]+)\)", README):
            self.assertTrue((ROOT / target).exists(), target)

    def test_the_main_settings_are_those_of_the_short_view(self):
        shown = re.findall(r'^\t\{ (?:EACH_MEMBER )?"(\w+)"',
                           read("userspace/aclb/view/main_settings.c"), re.MULTILINE)
        explained = re.findall(r"^``(?:member\.N\.)?(\w+)``: .*\n   \S",
                               read("Documentation/settings.rst"), re.MULTILINE)
        self.assertEqual(explained, shown)
        self.assertEqual(len(shown), 12)

    def test_the_doctors_page_has_each_finding(self):
        source = "".join(map(Path.read_text, ROOT.glob("userspace/aclb/doctor/*.c")))
        ids = re.findall(r'struct evidence evidence = \{\n\t\t"(\w+)"', source)
        self.assertGreater(len(ids), 8)
        for name in ids:
            self.assertIn(f"\n``{name}``", read("Documentation/doctor.rst"))

    def test_the_chart_has_the_figures_of_the_benchmarks(self):
        chart = read("Documentation/headline.svg")
        self.assertEqual(chart, headline.chart(), "run tools/bench/headline.py")
        table = read("Documentation/benchmarks.rst").partition("\nWhere it loses\n")[0]
        rows = [line.split() for line in table.splitlines() if re.match(r"``\S+`` +\d", line)]
        self.assertGreater(len(rows), 20)
        self.assertCountEqual(re.findall(r">([\d.]+)×</text>\n.*>([\d.]+)×<", chart),
                              [(row[2].strip("*"), row[1]) for row in rows])


unittest.main()
