# SPDX-License-Identifier: GPL-2.0-only
#
# Purpose: with 1,024 volumes status fits a screen, top scrolls, and the metrics have each
# Needs: module:aclb-testdisk module:dm-aclb module:brd program:aclb program:tmux program:xfs_io
# Timeout: 600
# Slow: yes

terminal() {
	tmux -u -S "$PWD/tmux.socket" -f /dev/null "$@"
}

on_screen() {
	terminal capture-pane -p | tee screen | grep -qE -- "$1"
}

# timed FILE WORD...
timed() {
	local start=${EPOCHREALTIME/./}

	aclb "${@:2}" >"$1"
	note "aclb ${*:2}: $(((${EPOCHREALTIME/./} - start) / 1000)) ms"
}

# attach FIRST LAST [OPTION_WORDS]
attach() {
	local i table=

	for ((i = $1; i <= $2; i++)); do
		table+="v$i,,,,0 512 aclb-volume $RIG_POOL /dev/ram$i v$i ${3:-};"
	done
	dmsetup create --concise "${table%;}"
}

modprobe brd rd_nr=1024 rd_size=256
defer rmmod brd
defer dmsetup remove_all
td_create ssd0 8M keep=0
td_create ssd1 8M keep=0
dmsetup create pool --table \
	'0 8 aclb-pool 2 /dev/td-ssd0 /dev/td-ssd1 6 mode writeback dirty_low 100 dirty_high 100'
attach 0 1
# These are not in the directory, so they start without a write of the superblocks.
attach 2 1023 '2 in_place 1'
sectors_write /dev/mapper/v0 0 8 aa
sectors_write /dev/mapper/v1 0 256 bb
dmsetup remove v0

timed seen status
cat seen
views_is_plain seen
assert_le "$(wc -l <seen)" 32 "lines of the status"
views_shows seen '1024 volumes, 1 ABSENT' '^  v0 +- +ABSENT' '^  v1 +ram1 ' 'and 1012 more'
timed seen status v1
views_shows seen 'Dirty +128 KiB'
timed aclb.prom metrics
assert_eq "$(grep -c '^aclb_volume_info' aclb.prom)" 1024 "volumes in the metrics"
timed frames top --batch --interval 0.1 --count 1
assert_eq "$(grep -cE '^v[0-9]+ +(writeback|in place|ABSENT)' frames)" 1024 "volumes in a frame"

terminal new-session -d -x 80 -y 24 'aclb top --interval 2'
defer terminal kill-server
eventually 60 on_screen '^\(volumes 1-[0-9]+ of 1024'
cat screen
views_shows screen ' 1 td-ssd1 +active' '^STREAM' '^q: quit'
terminal send-keys Tab Tab Tab NPage
eventually 60 on_screen '^\(volumes 13-30 of 1024'
terminal send-keys q
