# SPDX-License-Identifier: GPL-2.0-only
#
# Purpose: the step that aclb tune has on trial does not outlast it, however it is killed
# Needs: module:null_blk module:dm-aclb program:aclb program:fio
# Timeout: 300
# Slow: yes

# Leaves $daemon stopped with k_low on trial, and $second as its second process.
freeze_in_trial() {
	: >log
	aclb tune --config tune.conf --interval 200ms >>log 2>&1 &
	daemon=$!
	eventually 60 prints 1 pool_get pool k_low
	kill -STOP $daemon
	second=$(xargs <"/proc/$daemon/task/$daemon/children")
	assert_eq "$(pool_get pool k_low)" 1 "k_low on trial"
}

kill_both() {
	kill -KILL "$second" $daemon
	wait $daemon || true
}

has_ended() {
	[[ ! -e /proc/$1 || $(<"/proc/$1/stat") == *') Z '* ]]
}

# Every stream is weak, and every miss is cached.
for i in 0 1 2 3; do
	nullb_create "ssd$i" 32
done
nullb_create origin 65536
pool_create pool /dev/origin /dev/ssd{0..3} -- mode writethrough block_kib 32 min_rate 0 \
	weak_threshold 0 strong_threshold 1000000
fio_run /dev/mapper/pool --rw=randwrite --bs=4k --iodepth=4 --rate_iops=400 --norandommap \
	--time_based --runtime=600 --output=/dev/null &
pins='pin = weak_threshold strong_threshold'
echo "$pins" >tune.conf

note "The daemon alone is killed, and its file has gone bad."
freeze_in_trial
aclb tune --undo
assert_eq "$(pool_get pool k_low)" 1 "k_low after --undo beside a daemon"
echo nonsense >tune.conf
kill -KILL $daemon
eventually 30 prints 0 pool_get pool k_low
eventually 30 has_ended "$second"
assert_match "$(<log)" 'set k_low from 1 to 0: .* did not get to undo'
echo "$pins" >tune.conf

note "Both are killed, and the next daemon undoes it."
freeze_in_trial
kill_both
assert_match "$(aclb tune --undo --dry-run)" 'would set k_low from 1 to 0'
aclb tune --config tune.conf --interval 1h >>log &
daemon=$!
eventually 30 prints 0 pool_get pool k_low
second=$(xargs <"/proc/$daemon/task/$daemon/children")
kill $daemon
wait $daemon
assert_fails test -e "/proc/$second"

note "Both are killed, and --undo does, unless the operator has been there since."
freeze_in_trial
kill_both
pool_set pool k_low 3
aclb tune --undo
assert_eq "$(pool_get pool k_low)" 3 "what the operator set"
pool_set pool k_low 1
aclb tune --undo
assert_eq "$(pool_get pool k_low)" 0 "k_low after --undo"
pool_set pool k_low 1
aclb tune --undo
assert_eq "$(pool_get pool k_low)" 1 "k_low when nothing is owed"
