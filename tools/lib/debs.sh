# SPDX-License-Identifier: GPL-2.0-only
# shellcheck shell=bash
#
# Debian's kernel packages, unpacked into the cache. Installing them instead
# would change what the user's machine boots.

# packages PATTERN: print the kernel packages that match PATTERN, the newest first.
packages() {
	apt-cache pkgnames linux- | grep -E "$1" | sort -rV
}

# dependencies PACKAGE PATTERN: print PACKAGE's dependencies that match PATTERN.
dependencies() {
	LC_ALL=C apt-cache depends "$1" 2>/dev/null |
		awk -v pattern="$2" '$1 == "Depends:" && $2 ~ pattern { print $2 }'
}

# with_fresh_lists COMMAND...: run COMMAND again after an update if it fails.
#
# A new machine has no package lists, and old lists name kernels that the
# mirrors have dropped.
with_fresh_lists() {
	is_debian_12 ||
		die "missing: Debian 12's kernel packages, which need its apt sources;" \
			"use a debian:12 container, or copy $CACHE from a Debian 12 machine"
	"$@" 2>/dev/null && return
	apt_update
	"$@" || die "cannot fetch the kernel packages; is bookworm-security among apt's sources?"
}

# unpack_debs DIRECTORY PACKAGE...: make DIRECTORY hold just these packages' files.
unpack_debs() {
	local directory=$1 deb
	shift

	rm -rf "$directory"
	mkdir -p "$directory"
	# apt's sandbox user cannot write to a home directory.
	(cd "$directory" &&
		apt-get -qq -o APT::Sandbox::User="$(id -un)" download "$@" >&2) || return
	for deb in "$directory"/*.deb; do
		dpkg -x "$deb" "$directory" || return
		rm "$deb"
	done
}
