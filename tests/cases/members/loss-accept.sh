# SPDX-License-Identifier: GPL-2.0-only
#
# Purpose: a pool that lost dirty data loads only with accept_loss, which counts once and is not echoed
# Needs: module:aclb-testdisk module:dm-aclb

rig_new 012
rig_put 0 384 conv=fsync
rig_stop
rig_stays_down 'missing member may hold the only copy' -12
rig_start 012
rig_crash
rig_stays_down 'missing member may hold the only copy' 0-2

rig_start 012
rig_check 0 384
pool_message pool member 0 fail
rig_is state=failed lost_bytes=65536
rig_stop
rig_stays_down 'dirty data was lost' 012
rig_stays_down 'dirty data was lost' -12 accept_loss 0

rig_start -12 accept_loss 1
assert_logged 'accepting the loss'
rig_is state=degraded lost_bytes=0 dirty_bytes=131072
table=$(dmsetup table pool)
assert_eq "${table/accept/}" "$table" "the table, as echoed"
older=0
for start in 0 128 256; do
	rig_read $start 128 /dev/td-origin >on-origin
	if rig_read $start 128 | cmp -s - on-origin; then
		rig_model on-origin $start 128
		((++older))
	fi
done
assert_eq "$older" 1 "blocks with the origin's older data"
rig_check 0 384

# It does not cover the next loss: not while running, on resuming or on loading.
pool_message pool member 1 fail
dmsetup suspend pool
dmsetup resume pool
rig_is state=failed lost_bytes=65536
rig_refuses 'dirty data was lost' dmsetup reload pool --table "$table"
rig_stop
rig_stays_down 'dirty data was lost' --2
