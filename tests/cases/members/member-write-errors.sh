# SPDX-License-Identifier: GPL-2.0-only
#
# Purpose: an SSD that cannot be written is emptied, and keeps its data until then
# Needs: module:aclb-testdisk module:dm-aclb
# Timeout: 300

# It counts on whole blocks.
unset ACLB_PAGE_RAM

DATA=write@$RIG_DATA_SECTOR+8192

write_errors_over() {
	(($(pool_get pool "members/$1/write_errors") > $2))
}

# A fill, a write-through and a write-back each meet a bad spot.
rig_new 0
rig_put 0 128
td_set ssd0 "fail=$DATA"
rig_check 1024 128
eventually 30 write_errors_over 0 0
rig_put 2048 8
rig_put 4 8
rig_check_origin 4 8
pool_set pool dirty_copies 2
rig_put 1024 8
rig_mend ssd0
rig_check 0 4096
rig_is members=A lost_bytes=0

rig_new 01
rig_put 0 1024
td_set ssd0 status=nospc "fail=$DATA"
rig_put 512 1024
rig_awaits state=ok members=EA lost_bytes=0
assert_logged 'is out of space'
rig_check 0 2048

# Bad spots on the way in leave only the origin.
rig_new 01
rig_put 0 512
td_set ssd1 "fail=$DATA"
pool_message pool member 0 drain
rig_awaits members=EA dirty_bytes=131072
rig_check 0 512

# Mirrors that an error has left different, and that the origin cannot replace.
rig_new 01 dirty_copies 2
rig_put 0 8
td_set origin fail=write
td_set ssd0 "fail=$DATA"
assert_fails rig_put 0 8
rig_is members=FA lost_bytes=0
rig_mend origin
rig_check 0 8

# Some of its data is flushed and some is not.
go_read_only() {
	rig_new "$1"
	rig_put 0 1024 conv=fsync
	rig_put 512 1024
	td_set ssd0 status=target fail=write,flush
}

for order in rig_flush rig_stop; do
	go_read_only 01
	$order
	[[ $order == rig_stop ]] || rig_crash
	rig_start -1
	rig_check 0 2048
done

go_read_only 0
assert_fails rig_flush
rig_check 0 2048
rig_awaits members=F dirty_bytes=0 lost_bytes=0
rig_check_origin 0 2048

# A flush waits for the rescue, and a cut in the middle of it costs nothing that was flushed.
go_read_only 01
td_set ssd1 "hold=$DATA"
sync "$RIG_POOL" &
td_wait_held ssd1
rig_is state=degraded members=FA rescue_bytes=$((768 * 512)) lost_bytes=0
rig_check 0 1536
assert_fails rig_ended $!
td_cut
assert_fails wait $!
rig_stop
td_restore
td_release ssd1
rig_start 01
rig_check 0 512
rig_awaits state=degraded members=FA rescue_bytes=0 lost_bytes=0
rig_kill ssd0
rig_check 0 512

# A sector that cannot be read as well costs only itself.
go_read_only 01
td_set ssd0 status=medium fail=all
assert_fails rig_flush
td_set ssd0 "fail=read@$RIG_DATA_SECTOR+1"
assert_fails rig_flush
rig_awaits state=failed lost_bytes=512
pool_message pool member 0 fail
rig_flush

# One mirror goes read-only, and the other has a bad sector.
rig_new 01 dirty_copies 2
rig_put 0 128 conv=fsync
td_set ssd1 "fail=read@$RIG_DATA_SECTOR+1"
td_set ssd0 status=target fail=write,flush
pool_set pool dirty_low 99
rig_awaits members=FA dirty_bytes=0
rig_check_origin 0 128

# The other dies instead, when the first is already stale. A stop waits for the rescue.
rig_new 012 dirty_copies 2
pool_message pool member 2 drain
rig_put 0 8192 conv=fsync
td_set origin hold=write
td_set ssd0 status=target fail=write,flush
pool_set pool dirty_low 99
rig_awaits members=FAE
pool_message pool member 1 fail
rig_stop &
eventually 30 eval 'grep -qs aclb_flush_for_stop /proc/[0-9]*/stack'
td_release origin
wait $!
rig_start --2
rig_check 0 8192
