# SPDX-License-Identifier: GPL-2.0-only
#
# Purpose: a flush fails if, and only if, a member takes its data with it
# Needs: module:aclb-testdisk module:dm-aclb

# The gate keeps the pool's own commits from getting there first.
flush_into_failure() {
	td_set ssd0 hold=flush
	rig_put 0 256
	sync "$RIG_POOL" &
	td_wait_held ssd0
	eventually 30 grep -q submit_bio_wait "/proc/$!/stack"
	td_set ssd0 fail=all hold=none
	wait $!
}

rig_new 01
assert_fails flush_into_failure
rig_is state=failed lost_bytes=65536
# So do later ones, until the member is given up: it could come back without that data.
assert_fails rig_flush
pool_message pool member 0 fail
rig_flush

rig_new 01 dirty_copies 2
flush_into_failure
rig_is state=degraded lost_bytes=0
