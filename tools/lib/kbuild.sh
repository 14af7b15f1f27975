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
	# Type information for BPF would need pahole, and no test uses it.
	make -s -j"$(nproc)" -C "$1/build" M="$2" CONFIG_DEBUG_INFO_BTF_MODULES= \
		PAHOLE_VERSION=0 CONFIG_PAHOLE_VERSION=0 "${@:3}" modules
}
