#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-only
#
# Purpose: make install needs no apt, names what it lacks, and its manuals match the command

set -euo pipefail
# shellcheck source=tools/lib/host.sh
. "$(dirname "$0")/../../tools/lib/host.sh"
# shellcheck source=tests/lib/assert.sh
. "$ROOT/tests/lib/assert.sh"

TMPDIR=$(mktemp -d)
trap 'rm -rf "$TMPDIR"' EXIT
version=$(<"$ROOT/VERSION")

# offers WORD...: what a Tab after "aclb WORD..." would offer.
offers() {
	local COMP_WORDS=("$aclb" "$@") COMP_CWORD=$# COMPREPLY

	_aclb "$aclb" "${COMP_WORDS[-1]}" "${COMP_WORDS[-2]}"
	echo "${COMPREPLY[*]}"
}

render() {
	groff -man -ww -Tascii -P-cbou -rLL=200n -rHY=0 "$1" 2>"$TMPDIR/warnings"
	assert_eq "$(<"$TMPDIR/warnings")" '' "groff's warnings"
}

# bare_install [VARIABLE=VALUE...]: with no program but those in $TMPDIR/bin.
bare_install() {
	env PATH="$TMPDIR/bin" "$@" make -s -j"$(nproc)" -C "$ROOT" install \
		DESTDIR="$TMPDIR/all of it" PREFIX=/usr 2>&1
}

provide() {
	local program

	for program; do
		ln -s "$(command -v "$program")" "$TMPDIR/bin"
	done
}

# refusal [VARIABLE=VALUE...]: print why it did not install.
refusal() {
	! bare_install "$@" || fail "make install succeeded"
	[[ ! -e "$TMPDIR/all of it" ]] || fail "a refused make install left files"
}

# Print pkg-config's names for the libraries that the tools are linked with.
libraries() {
	local folder

	for folder in userspace tools/sim; do
		# shellcheck disable=SC2016  # The variables are make's.
		make -s -C "$ROOT/$folder" --eval 'names: ; @echo $(LIBS) $(TUNE_LIBS)' names
	done
}

need_libraries
need groff-base:groff
mkdir "$TMPDIR/bin"
provide make awk cat find install ln mkdir rm sed uname xargs
said=$(refusal)
assert_match "$said" 'a C compiler +build-essential +gcc.*pkg-config +pkgconf'
provide cc as ld ar mv touch pkg-config
said=$(refusal PKG_CONFIG_LIBDIR=/nonexistent)
[[ $said != *compiler* ]] || fail "it misses a compiler that is there: $said"
assert_gt "$(libraries | wc -w)" 9 "libraries"
for library in $(libraries); do
	assert_match "$said" " $library +[a-z0-9-]+-dev +pkgconfig\($library\)"
	grep -qF "pkgconfig($library)" "$ROOT/tools/packaging/dm-aclb.spec" ||
		fail "the RPM's build does not ask for $library"
done
bare_install
make -s -C "$ROOT" install-userspace DESTDIR="$TMPDIR/tools" PREFIX=/opt/x

cd "$TMPDIR/tools"
assert_eq "$(echo ./*/* opt/x/*)" './opt/x opt/x/bin opt/x/lib opt/x/sbin opt/x/share'
assert_eq "$(opt/x/bin/aclb-sim --version)" "aclb-sim $version"
grep -q '"/opt/x/sbin/aclb udev' opt/x/lib/udev/rules.d/64-aclb.rules
grep -q '=/opt/x/sbin/aclb stop' opt/x/lib/systemd/system/final.target.wants/aclb-shutdown.service
grep -q '^ExecStart=/opt/x/sbin/aclb tune' opt/x/lib/systemd/system/aclb-tune.service
grep -q '^ExecStart=/opt/x/sbin/aclb scrub --all' opt/x/lib/systemd/system/aclb-scrub.service
grep -qx OnCalendar=monthly opt/x/lib/systemd/system/aclb-scrub.timer

cd "$TMPDIR/all of it/usr"
aclb=$PWD/sbin/aclb
assert_eq "$(grep -rIlE '@[A-Z]+@' .)" '' "files with a blank left in"
grep -qx "PACKAGE_VERSION=\"$version\"" "src/dm-aclb-$version/dkms.conf"
diff -r -x '*.o' -x '*.ko' -x '*.mod*' -x '.*' -x modules.order "$ROOT/dm-aclb" src/*/dm-aclb

# shellcheck source=userspace/completion/aclb.bash
. share/bash-completion/completions/aclb
assert_eq "$(offers cr)" create
assert_eq "$(offers create x --d)" '--dirty-copies --dry-run'
assert_eq "$(offers create x --mode writeb)" writeback
assert_eq "$(offers create --force '')" ''
assert_eq "$(offers create --mode writeback x /dev/nul)" /dev/null
assert_eq "$(offers assemble --wait '')" ''
assert_eq "$(offers scrub --)" '--help --all --stop'
assert_eq "$(offers tune --c)" '--config --check'
assert_eq "$(offers tune --config /dev/nul)" /dev/null

# The examples in the manuals are files that the installed daemon takes.
render share/man/man5/aclb.conf.5 | sed '1,/^EXAMPLES/d; /^FILES/,$d' >"$TMPDIR/example"
assert_match "$("$aclb" tune --check --config "$TMPDIR/example" --interval 500ms)" \
	'interval +0.5s.*tenant db.*hit_ratio +90%'
sed -n '/^\t# \/etc\/aclb.conf/,/^[^\t]/{/^\t/p}' share/doc/dm-aclb/tuning.rst >"$TMPDIR/example"
assert_match "$("$aclb" tune --check --config "$TMPDIR/example")" 'tenant db.*latency +2ms'

assert_match "$(render share/man/man4/dm-aclb.4)" "dmsetup create.*dm-aclb $version"
page=$(render share/man/man8/aclb.8 | tr -s ' \n' ' ')
read -ra commands <<<"$(offers '')"
assert_gt ${#commands[@]} 12 "commands"
for command in "${commands[@]}"; do
	[[ $command != -* ]] || continue
	while read -r line; do
		[[ $page == *"${line#usage: }"* ]] || fail "aclb(8) lacks: $line"
	done < <("$aclb" "$command" --help | tr -s ' ')
done

page=$(render share/man/man1/aclb-sim.1 | tr -s ' \n' ' ')
while read -r line; do
	[[ $page == *"${line#usage: }"* ]] || fail "aclb-sim(1) lacks: $line"
done < <(bin/aclb-sim --help | grep -vx Example: | tr -s ' ')
