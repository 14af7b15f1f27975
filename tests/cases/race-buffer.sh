# SPDX-License-Identifier: GPL-2.0-only
#
# Purpose: a reader or writer that changes its buffer cannot make a copy differ from the origin
# Needs: program:xfs_io program:python3 module:aclb-testdisk module:dm-aclb

POOL=/dev/mapper/pool

# Direct I/O on the pages of the file "buffer", which others can change.
# transfer preadv|pwritev OFFSET
transfer() {
	python3 -IS - $POOL "$@" <<-'END'
		import mmap, os, sys
		pages = mmap.mmap(os.open("buffer", os.O_RDWR), 0)
		device = os.open(sys.argv[1], os.O_RDWR | os.O_DIRECT)
		getattr(os, sys.argv[2])(device, [pages], int(sys.argv[3]))
	END
}

set_buffer() {
	xfs_io -f -c "pwrite -q -S 0x$1 0 64k" buffer
}

td_create origin 4M
td_create ssd 4M
sectors_write /dev/td-origin 0 256 11
pool_create pool /dev/td-{origin,ssd}

set_buffer aa
hold_member_data pool 0 ssd
transfer preadv 0
td_wait_held ssd
set_buffer bb
td_release ssd
assert_cached $POOL 0 128x11

# The origin has taken the data, and the member has not, when the buffer changes.
hold_member_data pool 0 ssd
td_set origin hold_done=write
transfer pwritev 65536 &
writer=$!
td_wait_held ssd
td_wait_held origin
set_buffer cc
td_release ssd
td_release origin
wait $writer
assert_sectors /dev/td-origin 128 128xbb
assert_cached $POOL 128 128xbb
