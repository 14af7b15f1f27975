# SPDX-License-Identifier: GPL-2.0-only
# shellcheck shell=sh

# shellcheck source=userspace/boot/initramfs/start.sh
. /usr/lib/aclb/start.sh

# Only what an emergency hook prints is sure to reach the console.
aclb_shell() {
	echo "cat $ACLB_SAID" >"${hookdir:?}/emergency/99-aclb.sh"
	emergency_shell -n aclb "aclb has stopped the boot"
	rm -f "$hookdir/emergency/99-aclb.sh"
}

# systemd would wait for an origin without end, and say nothing of why.
aclb_check_root() {
	aclb_root=${root:-}
	while aclb_is_origin "${aclb_root#block:}"; do
		echo "aclb: root= names ${aclb_root#block:}, which is behind the cache.
Restart with root=UUID=... or root=/dev/mapper/NAME on the kernel's command line." >$ACLB_SAID
		aclb_shell
	done
}
