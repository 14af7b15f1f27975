# SPDX-License-Identifier: GPL-2.0-only
"""The dashboard, and what Grafana makes of its queries and legends."""

import json
import re
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
FILE = ROOT / "userspace/monitoring/aclb-dashboard.json"
DASHBOARD = json.loads(FILE.read_text())
PANELS = [panel for panel in DASHBOARD["panels"] if panel["type"] != "row"]
VARIABLES = {variable["name"]: variable for variable in DASHBOARD["templating"]["list"]}

HOST = "host:9100"
ODD_POOL = 'it\'s "a" \\é'


def expand(query, pool=ODD_POOL, seconds=300):
    """Without ':raw', Grafana escapes backslashes and apostrophes, but not double quotes."""
    values = {"instance": HOST, "pool": pool, "__range": f"{seconds}s", "__rate_interval": "2m"}

    def value(match):
        if match["raw"]:
            return values[match["raw"]]
        return values[match["name"]].replace("\\", "\\\\").replace("'", "\\\\'")

    return re.sub(r"\$(?:\{(?P<raw>\w+):raw\}|(?P<name>\w+))", value, query)


def legend(target, labels):
    return re.sub(r"\{\{(\w+)\}\}", lambda match: labels.get(match[1], ""),
                  target.get("legendFormat", "")).strip()
