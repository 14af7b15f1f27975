# SPDX-License-Identifier: GPL-2.0-only
# shellcheck shell=bash
#
# For the views: verdicts as "aclb tune" leaves them, without waiting for it to reach them.
#
#   verdicts_plant POOL [EXPIRY]   db misses, web meets and ODD_STREAM is idle

verdicts_plant() {
	local file

	file=/run/aclb/$(pool_status "$1" uuid).verdicts
	mkdir -p /run/aclb
	cat >"$file" <<-END
		{ "expires": ${2:-1e9}, "tenants": [
		{ "name": "web", "objective": "latency", "target": 0.002, "measured": 0.00035,
		  "standing": "met", "priority": -1, "phase": 1, "wanted_bytes": 1048576 },
		{ "name": "q\\"b\\\\s 日本", "objective": "hit_ratio", "target": 0.5, "measured": null,
		  "standing": "idle", "priority": 0, "phase": null, "wanted_bytes": 0 },
		{ "name": "db", "objective": "hit_ratio", "target": 0.9, "measured": 0.625,
		  "standing": "unreachable", "priority": 5, "phase": 3, "wanted_bytes": 8388608 } ] }
	END
}
