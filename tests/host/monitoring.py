#!/usr/bin/python3
# SPDX-License-Identifier: GPL-2.0-only
#
# Purpose: the alerts fire when they should, the dashboard adds up, and both name real metrics

import itertools
import json
import re
import subprocess
import tempfile
import unittest

import grafana
from grafana import ODD_POOL, PANELS, ROOT

RULES = ROOT / "userspace/monitoring/aclb-alerts.yml"
PROMTOOL = subprocess.check_output([ROOT / "tools/vm/programs", "promtool"], text=True).strip()

# Alert: the minute at which to look, and series with a value a minute. Each of
# these makes it fire for pool "bad" alone.
SCENES = {
    "AclbPoolFailed": (1, {
        'aclb_pool_state{pool="bad",state="failed"}': "0 1",
        'aclb_pool_state{pool="good",state="failed"}': "0 0",
        'aclb_pool_state{pool="good",state="ok"}': "1 1"}),
    "AclbDataCorrupt": (1, {
        'aclb_pool_corrupt_bytes{pool="bad"}': "0 512",
        'aclb_pool_corrupt_bytes{pool="restored"}': "512 0"}),
    "AclbPoolDegraded": (3, {
        'aclb_pool_state{pool="bad",state="degraded"}': "0 1 1 1",
        'aclb_pool_state{pool="brief",state="degraded"}': "0 0 0 1"}),
    "AclbDirtyDataUnmirrored": (20, {
        'aclb_pool_lone_bytes{pool="bad"}': "512x20",
        'aclb_pool_dirty_copies{pool="bad"}': "2x20",
        'aclb_pool_lone_bytes{pool="by-choice"}': "512x20",
        'aclb_pool_dirty_copies{pool="by-choice"}': "1x20",
        'aclb_pool_lone_bytes{pool="good"}': "0x20",
        'aclb_pool_dirty_copies{pool="good"}': "2x20"}),
    "AclbCleaningFails": (12, {
        'aclb_pool_clean_errors_total{pool="bad"}': "0+6x12",
        'aclb_pool_clean_errors_total{pool="once"}': "0 1x11"}),
    "AclbPoolSuspended": (6, {
        'aclb_pool_suspended{pool="bad"}': "1x6",
        'aclb_pool_suspended{pool="reloading"}': "0x5 1"}),
    "AclbPoolGone": (10, {
        'aclb_pools{instance="up"}': "2 2 1x8",
        'aclb_pool_suspended{instance="up",pool="bad"}': "0 0 stale",
        'aclb_pool_suspended{instance="up",pool="good"}': "0x10",
        'aclb_pools{instance="down"}': "1 1 stale",
        'aclb_pool_suspended{instance="down",pool="unseen"}': "0 0 stale"}),
    "AclbVolumeAbsent": (11, {
        'aclb_volume_state{pool="bad",volume="a",state="absent"}': "1x11",
        'aclb_volume_dirty_bytes{pool="bad",volume="a"}': "0x11",
        'aclb_volume_dirty_bytes{pool="bad",volume="b"}': "512x11",
        'aclb_volume_state{pool="late",volume="a",state="absent"}': "1x5 0x5",
        'aclb_volume_state{pool="graver",volume="a",state="absent"}': "1x11",
        'aclb_volume_dirty_bytes{pool="graver",volume="a"}': "512x11"}),
    "AclbDirtyDataWaits": (11, {
        'aclb_volume_state{pool="bad",volume="a",state="absent"}': "1x11",
        'aclb_volume_dirty_bytes{pool="bad",volume="a"}': "512x11",
        'aclb_volume_state{pool="good",volume="a",state="absent"}': "1x11",
        'aclb_volume_dirty_bytes{pool="good",volume="a"}': "0x11",
        'aclb_volume_state{pool="good",volume="b",state="absent"}': "0x11",
        'aclb_volume_dirty_bytes{pool="good",volume="b"}': "512x11"}),
    "AclbVolumeSuspended": (6, {
        'aclb_volume_state{pool="bad",volume="a",state="suspended"}': "1x6",
        'aclb_volume_state{pool="first",volume="-",state="suspended"}': "1x6",
        'aclb_volume_state{pool="resizing",volume="a",state="suspended"}': "0x5 1"}),
    "AclbMemberDown": (1, {
        'aclb_member_state{pool="bad",member="0",state="missing"}': "1 1",
        'aclb_member_state{pool="good",member="0",state="draining"}': "1 1",
        'aclb_member_state{pool="good",member="0",state="failed"}': "0 0"}),
    "AclbMemberReadErrors": (3, {
        'aclb_member_read_errors_total{pool="bad",member="0"}': "0 0 1 1",
        'aclb_member_read_errors_total{pool="reloaded",member="0"}': "3 3 0 0"}),
    "AclbMemberChecksumErrors": (3, {
        'aclb_member_checksum_errors_total{pool="bad",member="0"}': "0 0 8 8",
        'aclb_member_checksum_errors_total{pool="reloaded",member="0"}': "3 3 0 0"}),
    "AclbMemberWorn": (0, {
        'aclb_member_wear_bytes{pool="bad",member="0"}': "90",
        'aclb_member_endurance_bytes{pool="bad",member="0"}': "100",
        'aclb_member_wear_bytes{pool="good",member="0"}': "89",
        'aclb_member_endurance_bytes{pool="good",member="0"}': "100"}),
    "AclbObjectiveMissed": (20, {
        'aclb_tenant_met{pool="bad",stream="db"}': "0x16 1 0 0 0",
        'aclb_tenant_met{pool="good",stream="db"}': "1x16 0 1 0 0",
        'aclb_tenant_met{pool="warming",stream="db"}': "0x7 1x12",
        'aclb_tenant_met{pool="idle",stream="db"}': "0 0 stale"}),
    "AclbMetricsStale": (11, {
        'aclb_snapshot_timestamp_seconds{pool="bad"}': "0x11",
        'aclb_snapshot_timestamp_seconds{pool="good"}': "0+60x11"}),
}

# Five minutes of a pool, with a value a minute.
FIGURES = {
    "pool_read_requests_total{}": "0+1000x5",
    "pool_read_requests_missed_total{}": "0+250x5",
    "pool_random_hits_total{}": "0+640x5",
    'volume_requests_total{volume="a"}': "0+768x5",
    'volume_request_seconds_total{volume="a"}': "0+0.25x5",
    'volume_requests_total{volume="b"}': "0+256x5",
    'volume_request_seconds_total{volume="b"}': "0+1.75x5",
    'volume_origin_requests_total{volume="a"}': "0+256x5",
    'volume_origin_request_seconds_total{volume="a"}': "0+4x5",
    'volume_origin_busy_seconds_total{volume="a"}': "0+2x5",
    'member_state{member="0",state="active"}': "1x5",
    'member_state{member="1",state="active"}': "0x5",
    'member_state{member="1",state="failed"}': "1x5",
    'member_daily_write_bytes{member="0"}': "4096x5",
    'member_daily_write_bytes{member="1"}': "512x5",
    'pool_state{state="ok"}': "0x5",
    'pool_state{state="degraded"}': "0x5",
    'pool_state{state="failed"}': "1x5",
    "pool_suspended{}": "1x5",
}
# What the dashboard's tiles then show.
TILES = {
    "Reads from the cache": 0.75,
    "Latency of the volumes": 2 / 1024,
    "Latency of the origins": 4 / 256,
    "Origins' time saved": 5 * 640 * 2 / 256,
    "SSD writes a day": 4096,
    "SSDs down": 1,
    "State": "failed",
}


def pool_series(host, pool, figures):
    labels = f'{{instance="{host}",pool={json.dumps(pool)},'
    return [{"series": "aclb_" + name.replace("{", labels).replace(",}", "}"), "values": values}
            for name, values in figures.items()]


def tile_test(title, expected):
    panel = next(p for p in PANELS if (p["type"], p["title"]) == ("stat", title))
    if isinstance(expected, str):
        words = panel["fieldConfig"]["defaults"]["mappings"][0]["options"]
        expected = next(int(code) for code in words if words[code]["text"] == expected)
    query = grafana.expand(panel["targets"][0]["expr"])
    return {"expr": f"count(abs(({query}) / {expected} - 1) < 1e-9)", "eval_time": "5m",
            "exp_samples": [{"labels": "{}", "value": 1}]}


def rule_test(alert, minute, series):
    return {
        "name": alert,
        "interval": "1m",
        "input_series": [{"series": name, "values": values} for name, values in series.items()],
        "promql_expr_test": [{
            "expr": f'count by (pool) (ALERTS{{alertname="{alert}",alertstate="firing"}})',
            "eval_time": f"{minute}m",
            "exp_samples": [{"labels": '{pool="bad"}', "value": 1}],
        }],
    }


class Monitoring(unittest.TestCase):
    def promtool(self, verb, content):
        """JSON is also YAML."""
        with tempfile.NamedTemporaryFile("w", suffix=".yml") as file:
            file.write(content if isinstance(content, str) else json.dumps(content))
            file.flush()
            result = subprocess.run([PROMTOOL, verb, "rules", file.name], text=True,
                                    stdout=subprocess.PIPE, stderr=subprocess.STDOUT)
        self.assertEqual(result.returncode, 0, result.stdout)

    def test_rules_are_valid(self):
        self.promtool("check", RULES.read_text())

    def test_each_alert_fires_only_when_it_should(self):
        self.assertCountEqual(re.findall(r"alert: (\w+)", RULES.read_text()), SCENES)
        tests = [rule_test(alert, *scene) for alert, scene in SCENES.items()]
        self.promtool("test", {"rule_files": [str(RULES)], "tests": tests})

    def test_dashboard_queries_parse_for_a_pool_with_an_odd_name(self):
        queries = [grafana.expand(target["expr"]) for panel in PANELS
                   for target in panel["targets"]]
        self.assertTrue(queries)
        rules = [{"record": f"query{i}", "expr": query} for i, query in enumerate(queries)]
        self.promtool("check", {"groups": [{"name": "dashboard", "rules": rules}]})

    def test_dashboard_tiles_add_up_for_one_pool_of_one_host(self):
        others = dict.fromkeys(FIGURES, "1+7x5")
        self.promtool("test", {"tests": [{
            "interval": "1m",
            "input_series": (pool_series(grafana.HOST, ODD_POOL, FIGURES) +
                             pool_series(grafana.HOST, "other", others) +
                             pool_series("other", ODD_POOL, others)),
            "promql_expr_test": [tile_test(*tile) for tile in TILES.items()]}]})

    def test_dashboard_panels_are_described_and_do_not_overlap(self):
        everything = grafana.DASHBOARD["panels"]
        self.assertEqual(len({panel["id"] for panel in everything}), len(everything))
        cells = [cell for box in (panel["gridPos"] for panel in everything)
                 for cell in itertools.product(range(box["x"], box["x"] + box["w"]),
                                               range(box["y"], box["y"] + box["h"]))]
        self.assertEqual(len(set(cells)), len(cells))
        self.assertEqual([p["title"] for p in PANELS if not p.get("description")], [])

    def test_named_metrics_exist(self):
        """The command needs device-mapper, so here its source stands in for its output."""
        folder = ROOT / "userspace"
        source = "".join(file.read_text() for pattern in ("figures.[ch]", "*metrics.[ch]")
                         for file in folder.rglob(pattern))
        printed = set(re.findall(r'"(aclb_\w+)"', source))
        for file in RULES, grafana.FILE, ROOT / "Documentation/monitoring.rst":
            with self.subTest(file.name):
                named = set(re.findall(r"\baclb_\w+\b(?!<)", file.read_text()))
                self.assertTrue(named)
                self.assertEqual(named - printed, set())


if __name__ == "__main__":
    unittest.main()
