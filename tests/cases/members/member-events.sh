# SPDX-License-Identifier: GPL-2.0-only
#
# Purpose: the end of a cleaning or a drain, a failure and a loss each raise a dm event
# Needs: module:aclb-testdisk module:dm-aclb

events() {
	dmsetup info --columns --noheadings --options events pool
}

has_event_after() {
	(($(events) > $1))
}

raises_event() {
	local before

	before=$(events)
	"$@"
	eventually 30 has_event_after "$before"
}

rig_new 012
before=$(events)
rig_put 0 1024 conv=fsync
assert_eq "$(events)" "$before" "events, after plain I/O"

raises_event pool_message pool clean
rig_is cleaning=0 dirty_bytes=0
raises_event pool_message pool member 2 drain
rig_is members=AAE
rig_kill ssd1
raises_event rig_check 0 1024
rig_is state=degraded members=AFE
rig_put 0 8
raises_event pool_message pool member 0 fail
rig_is state=failed
