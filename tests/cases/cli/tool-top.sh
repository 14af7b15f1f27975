# SPDX-License-Identifier: GPL-2.0-only
#
# Purpose: aclb top fits 80x24 with 2 to 64 members, and outlives resizes, reloads and its pool
# Needs: module:aclb-testdisk module:dm-aclb program:aclb program:tmux
# Slow: yes

terminal() {
	tmux -u -S "$PWD/tmux.socket" -f /dev/null "$@"
}

on_screen() {
	local regex

	terminal capture-pane -p | tee screen
	for regex; do
		grep -qE -- "$regex" screen || return
	done
}

awaits() {
	eventually 60 on_screen "$@"
}

# layout MEMBERS
layout() {
	local i

	echo /dev/td-origin
	seq -f /dev/td-ssd%g 0 $(($1 - 1))
	echo --
	for ((i = 1; i <= 40; i++)); do
		echo "stream.s$i.range $((i * 128))-$((i * 128 + 127))"
	done
}

# reload MEMBERS
reload() {
	local words

	read -rd '' -a words < <(layout "$1") || true
	pool_reload pool "${words[@]}"
}

tool_refuses "interval must be from 0.1 .* not 'soon'" aclb top --interval soon
tool_refuses "no pool called 'pool'" aclb top pool
aclb top --interval 100ms --count 2 >frames
assert_eq "$(grep -c '^No pool is running' frames)" 2 "frames"

td_create origin 16M
for i in {0..63}; do
	td_create "ssd$i" 2M
done
pool_create pool /dev/td-{origin,ssd0,ssd1} -- stream.db.range 0-127
verdicts_plant pool
views_odd_names

# The same block over and over: a stream with reads, all of them hits.
rig_read 0 128 >/dev/null
while [[ ! -e enough ]]; do rig_read 0 128; done >/dev/null &
aclb top --batch --interval 0.1 >frames &
top=$!
eventually 60 grep -qE '^db +(calm|weak|strong) +[0-9.]+ +[1-9][0-9]* +0 +100% +64\.0 KiB' frames
kill $top
touch enough
wait
views_is_plain frames
views_shows frames '^ +1 td-ssd1 +active' '^q"b\\s 日本 {18}calm' '^/esc\\x1b\[2J\\xff ' \
	'^db +hits 90% +62\.5% +3 +-  no: unreachable$'

terminal new-session -d -x 80 -y 24 'aclb top --interval 0.3; echo "exit $?"; read -r'
defer terminal kill-server
awaits '^a "b" \\é: ok' '^q"b\\s 日本 {18}calm' 'next pool \(1 of 2\)'
terminal send-keys n
awaits '^pool: ok, writethrough, 2 SSDs' ' 1 td-ssd1 +active' '^db ' '^web .* yes$'
dmsetup remove "$ODD_POOL"

rm /run/aclb/*.verdicts
reload 32
pool_message pool member 5 fail
awaits '^pool: DEGRADED.* 32 SSDs' ' 5 +failed' ' 31 +0% ' '^\(streams 1-[0-9]+ of 4' '^q: quit'
assert_fails aclb status >seen
cat seen
views_is_plain seen
views_shows seen '^ +5 +td-ssd5 +failed ' ' and (29|30) more: active'
reload 64
verdicts_plant pool
awaits '^\(SSDs 0-[0-9]+ of 64\)' '^STREAM' '^db +hits' '^q: quit'
terminal send-keys NPage NPage NPage NPage
awaits '^ 63 +0% ' '^\(streams [0-9]+-(4[0-9]) of \1,'
terminal send-keys Tab Tab
awaits '^\(streams 1-13 of' '^web .* yes$'
terminal send-keys Tab

terminal resize-window -x 10 -y 3
awaits '^pool: DEGR$'
terminal resize-window -x 120 -y 80
awaits '^ 63 td-ssd63 +active'
terminal resize-window -x 80 -y 24

dmsetup suspend pool
awaits SUSPENDED
dmsetup resume pool
pool_remove pool
awaits '^No pool is running'
terminal send-keys q
awaits '^exit 0'
