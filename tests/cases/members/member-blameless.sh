# SPDX-License-Identifier: GPL-2.0-only
#
# Purpose: no SSD is blamed for a submitter's pages, for a hiccup, or twice for one sector
# Needs: program:fio module:aclb-testdisk module:dm-aclb
# Timeout: 300

DATA=$RIG_DATA_SECTOR+8192

# blamed MEMBER BAD_PLACES WRITE_ERRORS; a message waits for the verdict on earlier errors.
blamed() {
	pool_set pool dirty_low 100
	assert_eq "$(pool_get pool "members/$1/bad_places") $(pool_get pool "members/$1/write_errors")" \
		"$2 $3" "bad places and write errors"
}

# Pages that changed in flight fail once, and a copy of them does not.  Only format 1 writes them.
rig_new 0
rig_stop
offline_forge ssd0 incompatible 0
offline_forge ssd0 version 1
rig_start 0
rig_put 0 2560
for ((block = 0; block < 20; block++)); do
	td_set ssd0 status=protection "fail=write@$DATA" fail_count=1
	rig_put $((block * 128)) 8
	td_set ssd0 "fail=read@$DATA" fail_count=1
	rig_check $((block * 128)) 8
done
blamed 0 0 0
assert_eq "$(pool_get pool members/0/read_errors)" 0 "read errors"
rig_is state=ok members=A dirty_bytes=$((2560 * 512))

# Twenty reads in flight fail together.
pool_set pool mode writethrough
pool_set pool spill_wait 0
rig_clean
td_set ssd0 hold=read
fio --name=deep --thread --filename="$RIG_POOL" --direct=1 --ioengine=libaio --iodepth=20 --bs=64k \
	--size=1280k --output=fio.log &
td_wait_held ssd0 20
td_set ssd0 status=path fail=read fail_count=20 hold=none
wait $!
blamed 0 0 0
rig_is members=A used_bytes=$((2560 * 512))

rig_new 0
rig_put 0 128
td_set ssd0 "fail=read@$RIG_DATA_SECTOR+8"
for ((i = 0; i < 20; i++)); do
	assert_fails rig_read $((i % 8)) 1
done
blamed 0 1 0
rig_is members=A
