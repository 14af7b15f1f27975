# SPDX-License-Identifier: GPL-2.0-only
# shellcheck shell=bash
#
#   sleep_settles    waits until the rig's pool is clean, and td-origin has had nothing for 7 s

_sleep_is_quiet() {
	local before

	before=$(pins_origin_io)
	sleep 7
	(($(pins_origin_io) == before))
}

sleep_settles() {
	eventually 30 rig_shows dirty_bytes=0
	eventually 60 _sleep_is_quiet
}
