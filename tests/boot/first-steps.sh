# SPDX-License-Identifier: GPL-2.0-only
# shellcheck shell=bash
#
# The guest of tests/host/first-steps.sh: a server with data on /srv, where the packages have just
# been installed. It follows the README, undoes that, and follows the manual's first page.

# shellcheck source=tests/boot/steps.sh
. /root/steps.sh

export LANG=C.UTF-8
load=''

is_from() {
	prints "$1" findmnt -no SOURCE /srv
}

# What the server is there for: it writes a file, and then uses a small database.
begin_work() {
	cmp old /srv/old
	head -c 1M /dev/urandom | tee new >/srv/new
	sync /srv/new
	fio --name=db --filename=/srv/db --size=16M --direct=1 --ioengine=libaio --iodepth=1 \
		--rw=randrw --rwmixread=70 --bs=8k --rate_iops=70,30 --time_based --runtime=1h \
		--thread --eta=never --output=/dev/null &
	load=$!
	eventually $PATIENCE eval "dmsetup status data | grep -E ' read_hits=[0-9]{4}'"
}

end_work() {
	[[ $load ]] || return 0
	kill "$load"
	wait "$load" || true
	load=''
}

# step COMMAND WORD...: lines of its output begin with those words.
step() {
	local word

	case $1 in
	umount*) end_work ;;
	curl*) eventually $PATIENCE bash -eo pipefail -c "$1" ;;
	esac
	echo "> $1"
	bash -eo pipefail -c "$1" </dev/null 2>&1 | tee output
	for word in "${@:2}"; do
		awk '{ print $1 }' output | grep -qxF -- "$word" || fail "no line begins with '$word'"
	done
	case $1 in
	'mount /dev/mapper/data '*) begin_work ;;
	'aclb status') assert_match "$(<output)" 'Dirty +[0-9.]+ [KM]iB, mirrored' ;;
	'aclb doctor') assert_match "$(<output)" '^fast: the cache helps' ;;
	esac
}

# The disk is on its own again, and has all that was written through the cache.
is_undone() {
	is_from /dev/sda
	cmp old /srv/old
	cmp new /srv/new
	assert_match "$(aclb status)" '^No pool'
}

follow() {
	eventually $PATIENCE test -e /dev/sda
	udevadm settle
	echo "UUID=$(blkid -p -s UUID -o value /dev/sda) /srv ext4 nofail 0 2" >>/etc/fstab
	systemctl daemon-reload
	systemctl start srv.mount

	# shellcheck source=/dev/null
	. README.md.steps
	is_from /dev/mapper/data
	step 'umount /srv'
	aclb destroy fast
	mount /dev/sda /srv
	is_undone

	# shellcheck source=/dev/null
	. start.rst.steps
	is_undone
	systemctl is-active aclb-metrics.timer aclb-scrub.timer
	echo @passed
	echo @reset
}

take_step "$@"
