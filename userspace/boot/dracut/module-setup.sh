#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-only
#
# At shutdown, dracut's own module for dm removes the volumes and the pools, which stops them.

# shellcheck source=userspace/boot/initramfs/build.sh
. @DATADIR@/dm-aclb/initramfs/build.sh

check() {
	aclb_is_needed || return 255
}

depends() {
	echo dm
}

installkernel() {
	# shellcheck disable=SC2046  # One word for each.
	hostonly='' instmods $(aclb_modules)
}

install() {
	aclb_warn_of_kernel "${kernel:?}"
	inst_multiple @SBINDIR@/aclb cat mkdir
	inst_rules @UDEVDIR@/rules.d/64-aclb.rules
	aclb_copy_files "${initdir:?}"

	aclb_starts_root || return 0
	inst_hook initqueue/settled 10 "${moddir:?}/aclb-start.sh"
	inst_hook initqueue/finished 10 "$moddir/aclb-started.sh"
	inst_hook pre-mount 00 "$moddir/aclb-pre-mount.sh"
	inst_simple "$moddir/aclb-shell.sh" /usr/lib/aclb/shell.sh
	dracut_need_initqueue
}
