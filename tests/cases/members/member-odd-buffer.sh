# SPDX-License-Identifier: GPL-2.0-only
#
# Purpose: a buffer that only the members find misaligned costs no member and no data
# Needs: program:python3 module:aclb-testdisk module:dm-aclb linux:6.11

rig_new 01
td_set ssd0 buffer_align=4096
td_set ssd1 buffer_align=4096
python3 -IS - "$RIG_POOL" <<-'END'
	import errno, mmap, os, sys
	device = os.open(sys.argv[1], os.O_RDWR | os.O_DIRECT)
	pages = memoryview(mmap.mmap(-1, 12288))
	odd, even = pages[512:4608], pages[8192:]
	for block in range(40):
	    odd[:] = bytes([block]) * 4096
	    os.pwritev(device, [odd], block << 16)
	    try:
	        os.preadv(device, [odd], block << 16)
	        sys.exit("the member took an odd buffer")
	    except OSError as error:
	        assert error.errno == errno.EINVAL, error
	    os.preadv(device, [even], block << 16)
	    assert even == bytes([block]) * 4096
END
rig_flush
rig_is state=ok members=AA dirty_bytes=$((40 * 4096))
for file in members/{0,1}/{read_errors,write_errors,bad_places}; do
	assert_eq "$(pool_get pool "$file")" 0 "$file"
done
