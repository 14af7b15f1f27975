# SPDX-License-Identifier: GPL-2.0-only
#
# Purpose: a device that is not free to be a member is refused, and nothing is written
# Needs: program:xfs_io program:mkfs.ext4 module:ext4 module:aclb-testdisk module:dm-aclb
# Timeout: 200

refuse() {
	assert_refused "$1" pool_create new /dev/td-origin "${@:2}"
}

for disk in origin blank data running-origin running-ssd; do
	td_create $disk 4M
done
td_create tiny 2047K

refuse 'member 1 \([0-9:]+\) is too small' /dev/td-{blank,tiny}
refuse 'member 1 .* is repeated: it is member 0' /dev/td-blank "$(</sys/block/td-blank/dev)"
refuse 'member 1 .* is the origin' /dev/td-{blank,origin}

for sector in 0 2047; do
	td_erase data
	sectors_write /dev/td-data $sector 1 01
	refuse 'member 1 .* holds other data' /dev/td-{blank,data}
done
td_erase data
td_set data fail=read
refuse 'member 1 .* cannot be read' /dev/td-{blank,data}
td_set data fail=none

blockdev --setro /dev/td-data
refuse 'td-data' /dev/td-{blank,data}
blockdev --setrw /dev/td-data

mkdir mnt
mkfs.ext4 -q -O ^has_journal /dev/td-data
mount -o ro /dev/td-data mnt
refuse 'td-data: it is mounted or in use' /dev/td-{blank,data}
umount mnt

pool_create running /dev/td-running-{origin,ssd}
refuse 'member 0 .* belongs to the running pool' /dev/td-running-ssd
refuse 'member 1 .* belongs to the running pool' /dev/td-{blank,running-origin}
for disk in running-origin running-ssd; do
	assert_refused 'the origin .* belongs to the running pool' \
		pool_create new /dev/td-{$disk,blank}
done

# A copy of a member is a different device, but the same pool.
dd if=/dev/td-running-ssd of=/dev/td-data bs=1M count=2 iflag=direct oflag=direct status=none
refuse 'the members belong to the running pool' /dev/td-data

pool_create new /dev/td-{origin,blank}
pool_remove new
pool_remove running
refuse 'member 1 .* belongs to another pool' /dev/td-{blank,running-ssd}
