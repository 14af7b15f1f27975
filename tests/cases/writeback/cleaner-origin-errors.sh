# SPDX-License-Identifier: GPL-2.0-only
#
# Purpose: what the origin will not take stays dirty and is retried with back-off, with one log line
# Needs: module:aclb-testdisk module:dm-aclb

has_failed() {
	(($(pool_status pool clean_errors) >= $1))
}

centiseconds() {
	local uptime

	read -r uptime _ </proc/uptime
	echo $((10#${uptime/./}))
}

outages=0
for operation in write flush; do
	rig_new 01
	rig_put 3 1000 conv=fsync
	td_set origin fail=$operation
	start=$(centiseconds)
	pool_message pool clean
	eventually 60 has_failed 5
	# The four pauses add up to 1.5 s, and a slow host only makes them longer.
	assert_ge $(($(centiseconds) - start)) 100 "centiseconds for five tries"
	rig_is state=degraded cleaning=1 dirty_bytes=$((1000 * 512))
	assert_eq "$(rig_logged 'cannot write dirty data')" $((++outages)) "lines logged"
	rig_check 0 1024

	rig_mend origin
	rig_clean
	rig_awaits state=ok dirty_bytes=0
	rig_crash
	rig_check_origin 0 1024
done
