# SPDX-License-Identifier: GPL-2.0-only
#
# Purpose: a large member's failure is recorded before its slots are purged, and loses nothing
# Needs: module:aclb-testdisk module:dm-aclb
# Slow: yes

start() {
	RIG_SSD_SIZE=2G pages_new 012 dirty_copies 2
	rig_put 0 2048
	rig_put 4096 8
	rig_put 4230 8
	rig_put 4400 8
	rig_flush
}

note "The rest of the data is mirrored again."
start
pool_message pool member 0 fail
rig_put 3 8 oflag=dsync
eventually 60 prints 0 pool_get pool members/0/used_bytes
rig_awaits lone_bytes=0
pool_message pool member 0 remove
rig_crash
rig_start -2
rig_check 0 8192

note "After a cut meanwhile, the superblocks know that there is data with one copy."
for write in 3 4 5; do
	start
	td_cut 1 $write write
	pool_message pool member 0 fail || true
	rig_crash
	rig_stays_down accept_loss --2
done
rig_start -12
rig_check 0 8192
