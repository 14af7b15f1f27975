# SPDX-License-Identifier: GPL-2.0-only
# shellcheck shell=bash
#
# What every script that runs on the host shares: the project's root, the
# cache, and the installation of packages.

ROOT=$(cd "$(dirname "${BASH_SOURCE[0]}")/../.." && pwd -P)
CACHE=${XDG_CACHE_HOME:-$HOME/.cache}/dm-aclb
BUILD=$(realpath -m "${ACLB_BUILD:-$ROOT/build}")
export ROOT CACHE BUILD

# An ordinary user's PATH lacks depmod, modprobe and dmsetup.
PATH=$PATH:/usr/sbin:/sbin

# Flags and variables of a calling make would leak into the kernel's.
unset MAKEFLAGS MAKELEVEL MFLAGS

say() {
	echo "${0#"$ROOT"/}: $*" >&2
}

die() {
	say "$@"
	exit 1
}

# locked FILE COMMAND...: run COMMAND in a subshell that holds a lock on FILE.
locked() {
	local file=$1
	shift
	mkdir -p "${file%/*}"
	(
		flock 9
		"$@"
	) 9>>"$file"
}

# logged FILE COMMAND...: keep COMMAND's output in FILE; show its end on failure.
logged() {
	local file=$1
	shift
	"$@" >"$file" 2>&1 && return
	tail -n 40 "$file" >&2
	die "'$*' failed; the whole log is $file"
}

# Some sandboxes offer a /dev/kvm with no hardware behind it, and guests crash there.
kvm_is_usable() {
	[[ ${ACLB_KVM:-1} != 0 && -r /dev/kvm && -w /dev/kvm ]] &&
		grep -qE '^flags.* (vmx|svm)( |$)' /proc/cpuinfo
}

is_debian_12() {
	grep -qsx 'ID=debian' /etc/os-release &&
		grep -qsx 'VERSION_ID="12"' /etc/os-release
}

as_root() {
	if ((EUID == 0)); then
		"$@"
	elif command -v sudo >/dev/null; then
		sudo "$@"
	else
		die "sudo is missing; run this as root, then try again: $*"
	fi
}

apt_update() {
	say "updating the package lists"
	locked "$CACHE/apt.lock" as_root apt-get -qq update >&2 && touch "$CACHE/apt.updated"
}

# What userspace/ and tools/sim/ are built against, as need takes them.
DEVELOPMENT_FILES=(libc6-dev:/usr/include/stdio.h
	libdevmapper-dev:/usr/include/libdevmapper.h libblkid-dev:/usr/include/blkid/blkid.h
	uuid-dev:/usr/include/uuid/uuid.h libudev-dev:/usr/include/libudev.h
	libjson-c-dev:/usr/include/json-c/json.h
	libncurses-dev:/usr/include/curses.h zlib1g-dev:/usr/include/zlib.h
	libcurl4-openssl-dev:curl-config libnvme-dev:/usr/include/libnvme.h)

need_libraries() {
	need make gcc pkgconf:pkg-config "${DEVELOPMENT_FILES[@]}"
}

# need PACKAGE[:PROOF]...: make sure that Debian packages are there.
#
# PROOF is a command or an absolute path, so that the check works on any
# distribution. It defaults to a command with the package's name.
need() {
	local item proof missing=() described=()

	for item; do
		proof=${item#*:}
		[[ $proof == /* && -e $proof ]] && continue
		command -v "$proof" >/dev/null && continue
		missing+=("${item%%:*}")
		described+=("$proof (Debian package ${item%%:*})")
	done
	if ((${#missing[@]} == 0)); then
		# A package that another script is installing has its proof before it works.
		[[ ! -e $CACHE/apt.lock ]] || flock --shared "$CACHE/apt.lock" true
		return
	fi

	if ! is_debian_12; then
		say "packages are installed for you only on Debian 12; missing here:"
		printf '  %s\n' "${described[@]}" >&2
		exit 1
	fi
	say "installing packages: ${missing[*]}"
	[[ $(find "$CACHE/apt.updated" -mmin -30 2>/dev/null) ]] || apt_update
	locked "$CACHE/apt.lock" logged "$CACHE/apt.log" \
		as_root env DEBIAN_FRONTEND=noninteractive \
		apt-get install -y --no-install-recommends "${missing[@]}"
}
