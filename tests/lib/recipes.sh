# SPDX-License-Identifier: GPL-2.0-only
# shellcheck shell=bash
#
# What the cases of migrating.rst and stacking.rst share. tests/host/recipes.sh checks that
# they leave out no block of those pages.
#
#   recipe_disks NAME=SIZE...      the manual's disks, which keep nothing unflushed at a cut
#   recipe_mkfs DEVICE             a new filesystem, on /srv
#   recipe_write                   writes and syncs a new file there, which begins with $marker
#   recipe_check                   every such file is intact, past the page cache
#   recipe_holds DEVICE            a condition: the newest file begins in its first 32 MiB
#   recipe_dirty VOLUME DISK       recipe_write, and that file is in the pool but not on DISK
#   recipe_cut [DM_DEVICE...]      cuts the power; removes those, and then the pool "fast"
#   recipe_lvm                     LVM's commands by their own names, for all the disks
#   recipe_group                   vg/data on /dev/sda, on /srv
#   recipe_lvm_above               puts the pool "fast" under that group
#   recipe_refused REGEX DEVICE... aclb refuses each so, as a disk and as an SSD, even with
#                                  --force; it needs /dev/td-spare
#   recipe_needs_force REGEX ARG...  "aclb create" says so, and goes on only with --force

recipe_disks() {
	local disk

	for disk; do
		manual_disk "${disk%=*}" "${disk#*=}"
		td_set "${disk%=*}" keep=0
	done
}

recipe_mkfs() {
	mkdir -p /srv
	mkfs.ext4 -qF -b 4096 -E nodiscard,lazy_itable_init=0,lazy_journal_init=1 "$1"
	mount "$1" /srv
	: >sums
}

recipe_write() {
	marker=file-$(</proc/sys/kernel/random/uuid)
	{ echo "$marker" && head -c 512K /dev/urandom; } >newest
	dd if=newest of="/srv/$marker" bs=16k oflag=direct conv=fsync status=none
	sync -f /srv
	echo "$marker $(cksum <newest)" >>sums
}

recipe_check() {
	local name sum

	[[ -s sums ]] || fail "no file has been written"
	while read -r name sum; do
		assert_eq "$(dd if="/srv/$name" bs=1M iflag=direct status=none | cksum)" "$sum" "$name"
	done <sums
}

recipe_holds() {
	dd if="$1" of=image bs=4M count=8 iflag=direct status=none || fail "cannot read $1"
	LC_ALL=C grep -qzF "$marker" image
}

recipe_dirty() {
	recipe_write
	assert_gt "$(pool_status "$1" dirty_bytes)" 0 "dirty bytes"
	assert_fails recipe_holds "$2"
}

recipe_cut() {
	td_cut
	! mountpoint -q /srv || umount /srv
	dmsetup remove "$@" fast
	td_restore
}

recipe_lvm() {
	local name

	lvm_use '.*'
	echo 'global { cache_check_executable = "" }' >>"$LVM_SYSTEM_DIR/lvm.conf"
	mkdir bin
	for name in lv{change,convert,create,mdevices} pv{remove,s} \
		vg{change,create,extend,importdevices,reduce}; do
		ln -s "$(command -v lvm)" "bin/$name"
	done
	PATH=$PWD/bin:$PATH
}

recipe_group() {
	recipe_lvm
	vgcreate -s 1m vg /dev/sda
	lvcreate -Zn -L 16m -n data vg
	recipe_mkfs /dev/vg/data
}

recipe_lvm_above() {
	mkdir -p /dev/disk/by-id
	defer rm -rf /dev/disk
	ln -sf ../../td-sda /dev/disk/by-id/wwn-0x5000c500a1b2c3d4
	manual_try stacking 'vgchange --activate n'
	manual_example stacking 'global_filter' >"$LVM_SYSTEM_DIR/lvmlocal.conf"
	manual_try stacking '--name slow'
}

recipe_refused() {
	local device

	for device in "${@:2}"; do
		tool_refuses "$1" aclb create new --force --origin "$device" /dev/td-spare
		tool_refuses "$1" aclb create new --force "$device"
	done
}

recipe_needs_force() {
	tool_refuses "$1.*--force" aclb create new --dry-run "${@:2}"
	aclb create new --dry-run --force "${@:2}" 2>said
	assert_match "$(<said)" "$1" "what is said with --force"
}
