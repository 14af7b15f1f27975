# SPDX-License-Identifier: GPL-2.0-only
# shellcheck shell=sh
#
# What initramfs-tools and dracut both do when they make an initramfs.

# Even one that starts no pool starts volume groups and arrays, so it must know the origins.
aclb_is_needed() {
	set -- /etc/aclb/pools/*.conf
	[ -e "$1" ] || aclb_starts_root
}

aclb_starts_root() {
	[ -d /etc/aclb/root ]
}

# aclb_copy_files FOLDER: all but programs, rules and modules.
aclb_copy_files() {
	mkdir -p "$1/etc/aclb/pools" "$1/usr/sbin" "$1/usr/lib/aclb"
	echo 'This tells aclb that it runs in an initramfs.' >"$1/etc/aclb/initramfs"
	cp @DATADIR@/dm-aclb/initramfs/start.sh "$1/usr/lib/aclb"
	[ -e "$1/usr/sbin/aclb" ] || ln -s @SBINDIR@/aclb "$1/usr/sbin/aclb"
	! aclb_starts_root || cp -r /etc/aclb/root "$1/etc/aclb"
	for record in /etc/aclb/pools/*.conf; do
		[ -e "$record" ] || continue
		# Going by size alone, it might hide the disk that the root is on.
		grep -q '^origin = boot:' "$record" || cp "$record" "$1/etc/aclb/pools"
	done
}

# A small initramfs has only the drivers that / needs so far. So this names those of every
# disk and its controller, and the usual ones for an SSD that is added later.
aclb_modules() {
	echo dm-aclb
	aclb_starts_root || return 0
	{
		printf '%s\n' nvme ahci sd_mod
		for path in /sys/block/*/device; do
			path=$(readlink -f "$path") || continue
			while [ -n "$path" ]; do
				[ ! -e "$path/driver/module" ] ||
					basename "$(readlink "$path/driver/module")"
				path=${path%/*}
			done
		done
	} | sort -u
}

# aclb_warn_of_kernel VERSION. Failing instead would leave a kernel with no initramfs at all.
aclb_warn_of_kernel() {
	modinfo -k "$1" dm-aclb >/dev/null 2>&1 && return
	echo "W: dm-aclb: the module has not been built for kernel $1."
	if aclb_starts_root; then
		echo "W: That kernel will NOT BOOT by itself, because / is cached. Keep the present one."
	else
		echo "W: With that kernel no pool will start, and the cached disks cannot be mounted."
	fi
	echo "W: Install its headers, run 'dkms autoinstall -k $1', and rebuild its initramfs."
} >&2
