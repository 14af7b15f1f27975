#!/usr/bin/python3
# SPDX-License-Identifier: GPL-2.0-only
#
# Purpose: Prometheus has an answer for each panel, from what a real pool reported under load
# Slow: yes
#
# Usage: dashboard.py [FOLDER]
#
# FOLDER has the pages of an earlier run, which leaves them in build/dashboard/.

import json
import math
import os
import re
import shutil
import socket
import subprocess
import sys
import tempfile
import time
import unittest
import urllib.error
import urllib.parse
import urllib.request
from pathlib import Path

from grafana import HOST, ODD_POOL, PANELS, ROOT, VARIABLES, expand, legend

BUILD = Path(os.environ.get("ACLB_BUILD", ROOT / "build")).resolve()
STEP_SECONDS = 30
GUEST = 'here=$(mktemp -d); TMPDIR=$here "$PWD"/tests/run-case "$0"; tests/clean-up "$here"'
DIRECT = urllib.request.build_opener(urllib.request.ProxyHandler({}))


def program(name):
    return subprocess.check_output([ROOT / "tools/vm/programs", name], text=True).strip()


def record(folder):
    shutil.rmtree(folder, ignore_errors=True)
    subprocess.run([ROOT / "tools/vm/run", "--icount", "--timeout", "1800", "--out", folder, "--",
                    "sh", "-ec", GUEST, ROOT / "tests/host/dashboard-scene.sh"],
                   env={**os.environ, "ACLB_POOL": ODD_POOL}, check=True)


def as_scraped(page):
    """Yields its samples with a host and a time, which is the file's name."""
    for line in page.read_text().splitlines():
        if sample := re.fullmatch(r"(\w+)(?:\{(.*)\})? (\S+)", line):
            labels = ",".join(filter(None, [f'instance="{HOST}"', sample[2]]))
            yield f"{sample[1]}{{{labels}}} {sample[3]} {page.stem}\n"


class Prometheus:
    """A server on loopback that holds these pages of metrics, and scrapes nothing."""

    def __init__(self, pages, folder):
        self.start, self.end = int(pages[0].stem), int(pages[-1].stem)
        samples = "".join(sample for page in pages for sample in as_scraped(page))
        (folder / "samples").write_text(samples + "# EOF\n")
        (folder / "prometheus.yml").touch()
        subprocess.run([program("promtool"), "tsdb", "create-blocks-from", "openmetrics",
                        "--quiet", "samples", "data"], cwd=folder, check=True)
        with socket.create_server(("127.0.0.1", 0)) as probe:
            self.address = f"127.0.0.1:{probe.getsockname()[1]}"
        # No scrape marks a series as gone, so only a short look back lets one end.
        self.process = subprocess.Popen(
            [program("prometheus"), "--config.file=prometheus.yml", "--storage.tsdb.path=data",
             f"--web.listen-address={self.address}", "--query.lookback-delta=20s",
             "--storage.tsdb.retention.time=10y", "--log.level=error"], cwd=folder)

    def wait(self):
        while self.process.poll() is None:
            try:
                return DIRECT.open(f"http://{self.address}/-/ready").close()
            except urllib.error.URLError:
                time.sleep(0.2)
        raise RuntimeError("Prometheus did not start")

    def stop(self):
        self.process.terminate()
        self.process.wait()

    def ask(self, path, **parameters):
        url = f"http://{self.address}/api/v1/{path}?{urllib.parse.urlencode(parameters)}"
        try:
            with DIRECT.open(url) as response:
                return json.load(response)["data"]
        except urllib.error.HTTPError as error:
            raise AssertionError(f"{parameters}: {error.read().decode()}") from None

    def answer(self, panel, pool=ODD_POOL):
        """Returns what the panel would show: (legend, [(time, value)]) for each series."""
        shown = []
        for target in panel["targets"]:
            query = expand(target["expr"], pool, self.end - self.start)
            if target.get("instant"):
                found = self.ask("query", query=query, time=self.end)
            else:
                found = self.ask("query_range", query=query, start=self.start, end=self.end,
                                 step=STEP_SECONDS)
            for series in found["result"]:
                points = series.get("values") or [series["value"]]
                shown.append((legend(target, series["metric"]),
                              [(when, float(value)) for when, value in points]))
        return shown


class Dashboard(unittest.TestCase):
    @classmethod
    def setUpClass(cls):
        folder = Path(sys.argv[1]) if len(sys.argv) > 1 else BUILD / "dashboard"
        if len(sys.argv) == 1:
            record(folder)
        scratch = tempfile.TemporaryDirectory()
        cls.addClassCleanup(scratch.cleanup)
        cls.server = Prometheus(sorted(folder.glob("*.prom")), Path(scratch.name))
        cls.addClassCleanup(cls.server.stop)
        cls.server.wait()

    def shown(self, kind, title):
        """By legend, the values of the first panel of that kind and title."""
        panel = next(p for p in PANELS if (p["type"], p["title"]) == (kind, title))
        return {name: [value for _, value in points] for name, points in self.server.answer(panel)}

    def stat(self, title):
        return self.shown("stat", title)[""][0]

    def test_the_menus_offer_the_host_and_its_pools(self):
        for name, expected in ("instance", [HOST]), ("pool", ["idle", ODD_POOL]):
            selector, label = re.fullmatch(r"label_values\((.*), (\w+)\)",
                                           VARIABLES[name]["query"]).groups()
            offered = self.server.ask(f"label/{label}/values", **{"match[]": expand(selector)})
            self.assertCountEqual(offered, expected)

    def test_each_panel_has_figures_or_says_why_not(self):
        for pool in ODD_POOL, "idle":
            for panel in PANELS:
                with self.subTest(pool=pool, panel=panel["title"], id=panel["id"]):
                    shown = self.server.answer(panel, pool)
                    defaults = panel["fieldConfig"]["defaults"]
                    self.assertTrue(shown or pool == "idle" and "noValue" in defaults)
                    names = [name for name, _ in shown]
                    self.assertCountEqual(names, set(names))
                    self.assertTrue(all(names) or panel["type"] == "stat")
                    for value in (value for _, points in shown for _, value in points):
                        self.assertTrue(math.isfinite(value))
                        self.assertTrue(0 <= value <= defaults.get("max", math.inf), value)

    def test_it_shows_that_the_cache_helps(self):
        self.assertGreater(self.stat("Reads from the cache"), 0.5)
        self.assertLess(self.stat("Latency of the volumes"), self.stat("Latency of the origins"))
        self.assertGreater(self.stat("Origins' time saved"), 30)

    def test_it_shows_what_went_wrong(self):
        self.assertEqual([self.stat("SSDs down"), self.stat("Volumes absent")], [1, 1])
        states = self.shown("state-timeline", "State of the SSDs")
        self.assertEqual({name: len(set(values)) for name, values in states.items()},
                         {"SSD 0": 1, "SSD 1": 1, "SSD 2": 2})
        self.assertIn("SSD 2 reads", self.shown("timeseries", "Errors"))
        self.assertEqual(self.shown("timeseries", "Dirty")["archive (absent)"][-1], 512 << 10)

    def test_it_names_the_backup(self):
        misses = self.shown("timeseries", "Blocks read from the origins")
        self.assertIn('/back"up\\x2d{{日本}} home', max(misses, key=lambda name: max(misses[name])))


if __name__ == "__main__":
    unittest.main(argv=sys.argv[:1])
