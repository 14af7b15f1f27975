# SPDX-License-Identifier: GPL-2.0-only
# shellcheck shell=bash
#
# Debian's kernel packages, unpacked into the cache. Installing them instead
# would change what the user's machine boots.

# Empty for the machine's own sources; use_debian_13 sets it.
APT_OPTIONS=()

# packages PATTERN: print the kernel packages that match PATTERN, the newest first.
packages() {
	apt-cache "${APT_OPTIONS[@]}" pkgnames linux- | grep -E "$1" | sort -rV
}

# dependencies PACKAGE PATTERN: print PACKAGE's dependencies that match PATTERN, without
# their architectures, so that apt takes the native one where it has a choice.
dependencies() {
	LC_ALL=C apt-cache "${APT_OPTIONS[@]}" depends "$1" 2>/dev/null | tr -d '<>' |
		awk -v pattern="$2" '$1 == "Depends:" && $2 ~ pattern { print $2 }' | cut -d: -f1
}

# with_dependencies PACKAGE...: print these packages and all that they need. Only after
# use_debian_13, where nothing counts as installed.
with_dependencies() {
	LC_ALL=C apt-get "${APT_OPTIONS[@]}" --simulate --no-install-recommends install "$@" |
		awk '$1 == "Inst" { print $2 }' | grep .
}

need_debian_12() {
	is_debian_12 ||
		die "missing: Debian's kernel packages, which need Debian 12's apt sources;" \
			"use a debian:12 container, or copy $CACHE from a Debian 12 machine"
}

listed_mirror() {
	# shellcheck disable=SC2016  # The variable is apt's.
	apt-get indextargets --format '$(REPO_URI)' 'Codename: bookworm' 'Label: Debian' \
		'Component: main' | sed -n 1p | grep .
}

# Print the address from which this machine gets Debian.
mirror() {
	listed_mirror || { apt_update && listed_mirror; } || die "apt has no source for bookworm"
}

# use_debian_13 STATE NATIVE [FOREIGN]: from now on, take packages of these architectures
# from Debian 13 and its backports. apt keeps their lists in the folder STATE, so the
# machine's own stay as they are.
use_debian_13() {
	local state=$1 address suite

	need_debian_12
	address=$(mirror)
	mkdir -p "$state"/{lists,archives}/partial
	: >"$state/status"
	for suite in trixie trixie-backports; do
		echo "deb [signed-by=/usr/share/keyrings/debian-archive-keyring.gpg]" \
			"$address $suite main"
	done >"$state/sources.list"
	cat >"$state/apt.conf" <<-END
		Dir::Etc { SourceList "$state/sources.list"; SourceParts "/dev/null"; };
		Dir::Etc { Preferences "/dev/null"; PreferencesParts "/dev/null"; };
		Dir::State { Lists "$state/lists"; status "$state/status"; };
		Dir::Cache "$state";
		Dir::Cache::pkgcache "pkgcache.bin";
		#clear APT::Architectures;
		#clear APT::Default-Release;
		#clear APT::Update;
		APT::Architecture "$2";
		APT::Architectures { "$2"; "${3:-$2}"; };
		APT::Sandbox::User "$(id -un)";
	END
	APT_OPTIONS=(-c "$state/apt.conf")
	apt-get "${APT_OPTIONS[@]}" -qq update --error-on=any >&2 ||
		die "cannot read Debian 13's package lists from $address"
}

# with_fresh_lists COMMAND...: run COMMAND again after an update if it fails.
#
# A new machine has no package lists, and old lists name kernels that the
# mirrors have dropped.
with_fresh_lists() {
	need_debian_12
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
		apt-get "${APT_OPTIONS[@]}" -qq -o APT::Sandbox::User="$(id -un)" \
			download "$@" >&2) || return
	for deb in "$directory"/*.deb; do
		dpkg -x "$deb" "$directory" || return
		rm "$deb"
	done
}
