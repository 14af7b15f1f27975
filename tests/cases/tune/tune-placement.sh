# SPDX-License-Identifier: GPL-2.0-only
#
# Purpose: aclb tune gives reasons for its trials, undoes them, and respects pins and --dry-run
# Needs: module:null_blk module:dm-aclb program:aclb program:fio
# Timeout: 400
# Slow: yes

KNOBS=(weak_threshold strong_threshold k_low k_high w_iops w_bandwidth w_space w_wear)

settings() {
	(cd "$(pool_sysfs pool)" && grep -H '' "${KNOBS[@]}")
}

is_logged() {
	grep -qE "$1" log
}

start() {
	: >log
	aclb tune --config tune.conf --interval 500ms "$@" >log &
	daemon=$!
}

stop() {
	kill "$daemon"
	wait "$daemon"
	cat log
}

# Every stream is weak, and every miss is cached.
for i in 0 1 2 3; do
	nullb_create "ssd$i" 32
done
nullb_create origin 65536
pool_create pool /dev/origin /dev/ssd{0..3} -- mode writethrough block_kib 32 min_rate 0 \
	weak_threshold 0 strong_threshold 1000000
fio_run /dev/mapper/pool --rw=randwrite --bs=4k --iodepth=4 --rate_iops=400 --norandommap \
	--time_based --runtime=400 --output=/dev/null &
before=$(settings)
echo '[tune]' >tune.conf

start --dry-run
eventually 60 is_logged 'would set weak_threshold'
assert_eq "$(settings)" "$before" "the settings in a dry run"
stop
assert_eq "$(grep -c 'would set k_low from 0 to 1: a trial: 100% of new blocks are' log)" 1 \
	"proposals to narrow k_low"

echo 'pin = k_low, strong_threshold' >>tune.conf
start
eventually 60 is_logged 'set weak_threshold from 0 to [0-9]+: a trial: .* dispersion is about'
stop
assert_fails is_logged 'k_low|strong_threshold'
assert_eq "$(settings)" "$before" "the settings after a trial was cut short"

printf '[tune]\npin = strong_threshold\n' >tune.conf
start
eventually 60 is_logged 'set k_low from 0 to 1'
kill -HUP "$daemon"
eventually 60 is_logged reloaded
assert_match "$(<log)" 'set k_low from 1 to 0: .*reloaded'

eventually 60 prints 1 pool_get pool k_low
pool_set pool k_low 3
eventually 60 is_logged 'k_low was set to 3 by someone else'
eventually 60 is_logged 'set weak_threshold'
stop
assert_eq "$(pool_get pool k_low)" 3 "what the operator set"
