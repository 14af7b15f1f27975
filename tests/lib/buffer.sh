# SPDX-License-Identifier: GPL-2.0-only
# shellcheck shell=bash
#
# Direct I/O to the pool on the pages of the file "buffer", which others can change.
#
#   buffer_set BYTE                        fills its 64 KiB; BYTE is in hex
#   buffer_transfer preadv|pwritev OFFSET

buffer_set() {
	xfs_io -f -c "pwrite -q -S 0x$1 0 64k" buffer
}

buffer_transfer() {
	python3 -IS - /dev/mapper/pool "$@" <<-'END'
		import mmap, os, sys
		pages = mmap.mmap(os.open("buffer", os.O_RDWR), 0)
		device = os.open(sys.argv[1], os.O_RDWR | os.O_DIRECT)
		getattr(os, sys.argv[2])(device, [pages], int(sys.argv[3]))
	END
}
