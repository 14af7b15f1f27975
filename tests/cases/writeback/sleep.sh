# SPDX-License-Identifier: GPL-2.0-only
#
# Purpose: a sleeping origin gets nothing, until it is woken anyway or the dirty data is old or much
# Needs: program:fio module:aclb-testdisk module:dm-aclb
# Slow: yes
# Timeout: 400

light_load() {
	local i

	for ((i = 0; i < 8; i++)); do
		rig_put $((8192 + 128 * i)) 128
		rig_put $((12288 + 300 * i)) 3 conv=fsync
		rig_check 0 2048
	done
	rig_discard 30000 1024
	rig_flush
	sleep 8
}

note "The pool is full of hot data, and would clean at once."
RIG_ORIGIN_OPTION=discard=0 RIG_SSD_SIZE=8M pages_new 01 dirty_copies 2 dirty_low 0 dirty_high 60 \
	sleep_minutes 60 write_price 1000
pool_message pool pin 0 2048
pool_message pool warm 4096 28672
pool_message pool set mode writethrough
rig_put 4096 8
pool_message pool set mode writeback
eventually 30 rig_shows dirty_bytes=0
sleep_settles
pins_spares_origin light_load
assert_gt "$(pool_status pool dirty_bytes)" $((512 << 10)) "dirty bytes"

note "A miss wakes it, and all is cleaned."
rig_read 30000 8 >/dev/null
eventually 30 rig_shows dirty_bytes=0
sleep_settles
rig_check_origin

note "So it is when there is too much."
pins_spares_origin rig_put 4096 2048
rig_put 6144 8192
eventually 30 rig_shows dirty_bytes=0
sleep_settles
rig_check_origin

note "And when it is old, though the writes go on."
pool_message pool set sleep_minutes 1
before=$(pins_origin_io) began=$SECONDS
while (($(pins_origin_io) == before)); do
	assert_le $((SECONDS - began)) 75 "seconds"
	rig_put $((8 * (SECONDS % 100))) 8
	sleep 0.2
done
assert_ge $((SECONDS - began)) 58 "seconds until the cleaning"
for _ in {1..25}; do
	rig_put 0 8
	sleep 0.2
done
pins_spares_origin light_load

pool_message pool set sleep_minutes 0
rig_awaits dirty_bytes=0
rig_check_origin
