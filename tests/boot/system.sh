# SPDX-License-Identifier: GPL-2.0-only
# shellcheck shell=bash
#
# For host tests: a throwaway Debian system in $system, so that nothing is ever
# installed into the machine that runs them.
#
#   make_system KERNEL...    with those kernels' modules and headers, and the packages in /debs
#   inside COMMAND...        run it there, natively
#   in_namespace COMMAND...  run it here, with the system's mounts in place
#   release_of KERNEL

# shellcheck source=tools/lib/host.sh
. "$(dirname "${BASH_SOURCE[0]}")/../../tools/lib/host.sh"
# shellcheck source=tests/lib/assert.sh
. "$ROOT/tests/lib/assert.sh"

TMPDIR=$(mktemp -d -t aclb-system.XXXXXX)
trap 'rm -rf --one-file-system "$TMPDIR"' EXIT
system=$TMPDIR/system

release_of() {
	cat "$CACHE/kernels/$1/release"
}

# The headers name their own place in the cache, so they appear at the same path. DKMS builds
# the same source again and again, and Debian's headers can put ccache before the compiler.
in_namespace() {
	# shellcheck disable=SC2016  # The inner shell expands them.
	unshare --mount --pid --fork sh -ec '
		mount -t proc proc "$0/proc"
		mount -o bind,ro "$1/kernels" "$0$1/kernels"
		mount -o bind "$1/ccache" "$0/var/cache/ccache"
		shift
		exec env -i PATH=/usr/sbin:/usr/bin DEBIAN_FRONTEND=noninteractive CCACHE=ccache \
			DEBIAN_KERNEL_USE_CCACHE=1 CCACHE_DIR=/var/cache/ccache CCACHE_MAXSIZE=1G "$@"
	' "$system" "$CACHE" "$@"
}

inside() {
	in_namespace chroot "$system" "$@"
}

make_system() {
	local base kernel directory modules

	base=$("$ROOT/tools/vm/debian-root")
	cp -a --reflink=auto "$base" "$system"
	ACLB_BUILD=$TMPDIR "$ROOT/tools/packaging/build" deb
	mkdir -p "$system/debs" "$system$CACHE/kernels" "$system"/{lib/modules,var/cache/ccache} \
		"$CACHE/ccache"
	cp "$TMPDIR"/deb/*.deb "$system/debs"

	for kernel; do
		directory=$("$ROOT/tools/vm/kernel" "$kernel")
		modules=/lib/modules/$(release_of "$kernel")
		cp -a "$directory$modules" "$system$modules"
		cp "$directory"/boot/config-* "$system/boot"
		rm -f "$system$modules"/{build,source}
		ln -s "$directory/build" "$system$modules/build"
		inside depmod "${modules##*/}"
	done
	# Otherwise DKMS builds for the running kernel and the newest only.
	echo autoinstall_all_kernels=y >"$system/etc/dkms/framework.conf.d/test.conf"
}
