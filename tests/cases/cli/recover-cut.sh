# SPDX-License-Identifier: GPL-2.0-only
#
# Purpose: after a cut at any step of aclb recover, it or the module can go on
# Needs: module:aclb-testdisk module:dm-aclb program:aclb

rig_new 01 dirty_copies 2
rig_put 0 300
rig_put 2040 20
rig_stop
for disk in origin ssd0 ssd1; do
	rig_read 0 4096 "/dev/td-$disk" >"$disk.img"
done
td_set ssd0 keep=50
td_set ssd1 keep=50

# The writes after the twelfth only repeat the superblocks.
for ((write = 1; ; write += write < 12 ? 1 : 3)); do
	for disk in origin ssd0 ssd1; do
		dd if="$disk.img" of="/dev/td-$disk" bs=2M oflag=direct conv=fsync status=none
	done
	# Only a torn copy shows the origin half written; only a lost one, a missing flush.
	td_set origin keep=$((write < 7 ? 50 : 0))
	td_cut "$write" "$write" write
	offline_recover 01 && break
	td_restore
	if ((write % 3 == 0)); then
		rig_start 01
		rig_check 0 4096
		rig_stop
	fi
	offline_recover 01
	rig_check_origin 0 4096
done
assert_gt "$write" 12 "writes of a recovery"
td_cut
td_restore
rig_check_origin
