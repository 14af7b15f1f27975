# SPDX-License-Identifier: GPL-2.0-only
#
# Purpose: with the RAM used up, a pool carries swap and a filesystem's writeback, and loses nothing
# Needs: program:mkswap program:mkfs.ext4 program:python3 module:ext4
# Needs: path:/proc/swaps module:null_blk module:dm-aclb
# Timeout: 600
# Slow: yes

# These take all their RAM now. Swap on NVMe would make lockdep report that driver's own locks.
for disk in origin:52 ssd0:6 ssd1:6; do
	nullb_create "${disk%:*}" "${disk#*:}" discard=0
	dd if=/dev/zero of="/dev/${disk%:*}" bs=1M count="${disk#*:}" oflag=direct status=none
done
pool_create pool /dev/origin /dev/ssd{0,1} -- mode writeback dirty_copies 2
dmsetup create swap --table '0 65536 linear /dev/mapper/pool 0'
dmsetup create files --table '0 40960 linear /dev/mapper/pool 65536'
defer dmsetup remove swap files pool
mkswap /dev/mapper/swap
swapon /dev/mapper/swap
defer swapoff /dev/mapper/swap
mkfs.ext4 -q /dev/mapper/files
mkdir mnt
mount /dev/mapper/files mnt
defer umount mnt

# Locked ballast leaves so little that the rest has to go round and round through the pool.
python3 -IS - <<-'END'
	import ctypes, mmap, os, re
	def swapped_mib():
	    return int(re.search(r"VmSwap:\s+(\d+)", open("/proc/self/status").read())[1]) >> 10
	def swapped_in():
	    return int(re.search(r"pswpin (\d+)", open("/proc/vmstat").read())[1])
	def page(number, turn):
	    return (number << 8 | turn).to_bytes(8, "little") * 512
	def take():
	    return mmap.mmap(-1, 1 << 20, mmap.MAP_PRIVATE | mmap.MAP_POPULATE)
	ballast, libc = [], ctypes.CDLL(None)
	data = mmap.mmap(-1, 20 << 20, mmap.MAP_PRIVATE)
	file = os.open("mnt/file", os.O_RDWR | os.O_CREAT)
	assert libc.mlockall(1 | 4) == 0 and libc.munlock(
	    ctypes.byref(ctypes.c_char.from_buffer(data)), len(data)) == 0
	enough = swapped_in() + 4096
	for turn in range(32):
	    for number in range(len(data) >> 12):
	        assert not turn or data[number << 12:number + 1 << 12] == page(number, turn - 1)
	        data[number << 12:number + 1 << 12] = page(number, turn)
	        if number < 2048:
	            assert not turn or os.pread(file, 4096, number << 12) == page(number, turn - 1)
	            os.pwrite(file, page(number, turn), number << 12)
	    if turn >= 3 and swapped_in() > enough:
	        break
	    while swapped_mib() < 8:
	        ballast.append(take())
	        libc.mlock(ctypes.byref(ctypes.c_char.from_buffer(ballast[-1])), 1 << 20)
	assert swapped_in() > enough
END
rig_is state=ok members=AA
