# SPDX-License-Identifier: GPL-2.0-only
# shellcheck shell=bash
#
# Building modules outside the source tree. Before 6.13, kbuild puts objects
# beside their sources, so each build gets a tree of links to the sources.

need_compiler() {
	need make gcc gcc-12 libc6-dev:/usr/include/stdio.h \
		libelf1:/usr/lib/x86_64-linux-gnu/libelf.so.1
}

# link_sources FROM TO PATH...: mirror the sources under FROM/PATH into TO/PATH.
link_sources() {
	local from=$1 to=$2 file
	shift 2

	mkdir -p "$to"
	# Links into another source tree can lead to files older than the objects.
	if [[ $(readlink "$to/Kbuild") != "$from/Kbuild" ]]; then
		(cd "$to" && find "$@" ! -type d -delete 2>/dev/null) || true
	fi
	while read -r file; do
		[[ -L $to/$file ]] && continue
		mkdir -p "$(dirname "$to/$file")"
		ln -s "$from/$file" "$to/$file"
	done < <(cd "$from" && find "$@" \( -name '*.[ch]' -o -name Kbuild \) ! -name '*.mod.c')
	(cd "$to" && find "$@" -xtype l -delete)
}

# kbuild KERNEL_DIRECTORY TREE [MAKE_ARGUMENT...]: build TREE's modules quietly.
kbuild() {
	# Type information for BPF would need pahole, and no test uses it. Debug information
	# would make the module 20 times as large, and every case loads it.
	make -s -j"$(nproc)" -C "$1/build" M="$2" CONFIG_DEBUG_INFO_BTF_MODULES= \
		PAHOLE_VERSION=0 CONFIG_PAHOLE_VERSION=0 KCFLAGS=-g0 "${@:3}" modules
}

# includers FOLDER HEADER: print the C files that include HEADER, directly or through others.
includers() {
	local found=$2 before=''

	until [[ $found == "$before" ]]; do
		before=$found
		found=$(cd "$1" && grep -rlE --include='*.[ch]' \
			"^#include [<\"]($2|${found//$'\n'/|})[>\"]" -- * | sort)
	done
	grep '[.]c$' <<<"$found"
}

# kbuild_module KERNEL_DIRECTORY TREE SOURCE [MAKE_ARGUMENT...]: build the module of the
# project SOURCE in TREE, with a precompiled header.
kbuild_module() {
	link_sources "$3" "$2" Kbuild dm-aclb
	ln -sf "$ROOT/tools/lib/precompiled.mk" "$2/dm-aclb/Kbuild"
	kbuild "$1" "$2" MODULE_KBUILD="$3/dm-aclb/Kbuild" \
		BLKDEV_USERS="$(includers "$3/dm-aclb" linux/blkdev.h | xargs)" "${@:4}"
}
