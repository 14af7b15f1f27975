# SPDX-License-Identifier: GPL-2.0-only
# shellcheck shell=bash
#
#   sleep_settles    waits until td-origin has had nothing for 7 s

_sleep_is_quiet() {
	local before

	before=$(pins_origin_io)
	sleep 7
	(($(pins_origin_io) == before))
}

sleep_settles() {
	eventually 60 _sleep_is_quiet
}
