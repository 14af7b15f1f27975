# SPDX-License-Identifier: GPL-2.0-only
#
# Purpose: libvirt accepts the recipe's disk, and with its options QEMU's flushes and discards work
# Needs: module:aclb-testdisk module:dm-aclb program:aclb program:virsh program:qemu-io
# Timeout: 300
# Slow: yes

# define DISK_XML: print the guest as libvirt has understood it. The driver is a mock within virsh.
define() {
	cat >guest.xml <<-END
		<domain type='test'>
		  <name>web</name>
		  <memory>65536</memory>
		  <os><type>hvm</type></os>
		  <devices>$1</devices>
		</domain>
	END
	virsh --quiet --connect test:///default 'define --validate guest.xml; dumpxml web'
}

attribute() {
	grep -oP "<$1 ([^>]* )?$2='\\K[^']+" defined.xml
}

# qemu COMMAND...
qemu() {
	qemu-io --format "$(attribute driver type)" --cache "$(attribute driver cache)" \
		--aio "$(attribute driver io)" --discard "$(attribute driver discard)" \
		"${@/#/--cmd=}" "$(attribute source dev)"
}

recipe_disks sda=16M nvme0n1=8M nvme1n1=8M
manual_try stacking 'aclb create fast --mode'
manual_try stacking '--name web'
disk=$(manual_example stacking '<disk')
define "$disk" >defined.xml
assert_fails define "${disk/discard=/discards=}"

# QEMU is killed, so that only the flush that it was asked for can have reached the pool.
assert_fails qemu 'write -P 0xaa 0 16k' 'write -P 0xbb 1M 16k' flush 'sigraise 9'
assert_eq "$(pool_status web dirty_bytes)" $((32 << 10)) "dirty bytes"
recipe_cut web
aclb assemble
qemu 'read -P 0xaa 0 16k' 'read -P 0xbb 1M 16k'
assert_fails qemu 'read -P 0xbb 0 16k'

aclb clean web
cached=$(pool_status web used_bytes)
discards=$(td_count sda discards)
qemu 'discard 1M 1M' 'read -P 0 1M 512'
assert_gt "$(td_count sda discards)" "$discards" "discards at the disk"
qemu 'discard 1M 1M'
assert_lt "$(pool_status web used_bytes)" "$cached" "cached bytes"
