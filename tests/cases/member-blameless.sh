# SPDX-License-Identifier: GPL-2.0-only
#
# Purpose: no SSD is blamed for a submitter's pages, for a hiccup, or twice for one sector
# Needs: program:python3 program:fio module:null_blk module:aclb-testdisk module:dm-aclb
# Timeout: 300

DATA=$RIG_DATA_SECTOR+8192

# blamed MEMBER BAD_PLACES WRITE_ERRORS; a message waits for the verdict on earlier errors.
blamed() {
	pool_set pool dirty_low 100
	assert_eq "$(pool_get pool "members/$1/bad_places") $(pool_get pool "members/$1/write_errors")" \
		"$2 $3" "bad places and write errors"
}

# Pages that changed in flight fail once, and a copy of them does not.
rig_new 0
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
rig_stop

# From Linux 6.18 it is the member that refuses a buffer at an odd address.
nullb_create fast0 8
nullb_create fast1 8
td_create slow 8M
pool_create pool /dev/td-slow /dev/fast0 /dev/fast1 -- mode writeback dirty_low 100 dirty_high 100
python3 -IS - <<-'END'
	import errno, mmap, os
	device = os.open("/dev/mapper/pool", os.O_RDWR | os.O_DIRECT)
	pages = mmap.mmap(-1, 16384)
	pages.write(b"a" * 16384)
	odd, even = memoryview(pages)[1:4097], memoryview(pages)[8192:12288]
	for block in range(20):
	    os.pwritev(device, [even], block << 16)
	    for transfer in os.pwritev, os.preadv:
	        try:
	            transfer(device, [odd], block << 16)
	        except OSError as error:
	            assert error.errno == errno.EINVAL, error
	    os.preadv(device, [even], block << 16)
	    assert pages[:] == b"a" * 16384
END
blamed 0 0 0
blamed 1 0 0
rig_is state=ok members=AA dirty_bytes=81920
