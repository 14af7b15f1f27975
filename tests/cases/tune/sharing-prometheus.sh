# SPDX-License-Identifier: GPL-2.0-only
#
# Purpose: new data avoids an SSD that another pool loads, and both pools outlive Prometheus
# Needs: module:dm-aclb module:null_blk program:aclb program:addpart program:busybox program:fio
# Needs: program:prometheus program:prometheus-node-exporter path:/proc/net/tcp
# Timeout: 900
# Slow: yes

# As for a host that has the timer for the metrics, and no daemon's file.
TEXTFILE=/var/lib/prometheus/node-exporter/aclb.prom
PERIOD=15
# Each SSD can do 250 requests a second.
LOAD=80

write_metrics() {
	while :; do
		[[ -e stale ]] || aclb metrics --output $TEXTFILE
		sleep $PERIOD
	done
}

# The pools are scraped twice, and a former host still has a file, with higher counts.
start_servers() {
	cat >prometheus.yml <<-END
		global: {scrape_interval: ${PERIOD}s}
		scrape_configs:
		- {job_name: node, static_configs: [{targets: ['127.0.0.1:9100']}]}
		- {job_name: again, static_configs: [{targets: ['127.0.0.1:9100', '127.0.0.1:9101']}]}
	END
	mkdir -p former ${TEXTFILE%/*}
	aclb metrics | sed '/^aclb_ssd_.*_total{/s/$/000000/' >former/aclb.prom
	defer rm -f $TEXTFILE
	write_metrics &
	sharing_exporter 9100
	sharing_exporter 9101 --collector.textfile.directory=former
	sharing_prometheus
	prometheus=$!
}

# Its hot data is cached while it has only ssd0, and is kept there.
start_busy_pool() {
	pool_create busy /dev/origin2 /dev/ssd0p2 -- rebalance off spill_wait 0
	fio_run /dev/mapper/busy --rw=randread --bs=4k --size=2m --iodepth=1 >/dev/null
	pool_reload busy /dev/origin2 /dev/ssd{0,1,2}p2
	fio_run /dev/mapper/busy --rw=randread --bs=4k --size=2m --rate_iops=$LOAD \
		--time_based --runtime=1h >busy.log &
	busy=$!
}

# measure WHEN: sets $share, the percentage of 150 new blocks that go to ssd0.
measure() {
	local i placed=()

	for i in 0 1 2; do
		placed[i]=$(pool_get pool members/$i/placed)
	done
	fio_run /dev/mapper/pool --rw=randread --bs=64k --offset=$((next_mib))m \
		--size=$((150 * 64))k --rate_iops=15 >/dev/null
	next_mib=$((next_mib + 32))
	for i in 0 1 2; do
		placed[i]=$(($(pool_get pool members/$i/placed) - placed[i]))
	done
	assert_ge $((placed[0] + placed[1] + placed[2])) 145 "blocks placed $1"
	share=$((100 * placed[0] / (placed[0] + placed[1] + placed[2])))
	note "blocks placed $1: ${placed[*]}"
}

foreign() {
	pool_get pool "members/${1:-0}/foreign_iops"
}

sees_the_load() {
	foreign
	(($(foreign) > LOAD * 8 / 10 && $(foreign) < LOAD * 12 / 10))
}

# falls_back SECONDS CAUSE
falls_back() {
	eventually "$1" prints 0 foreign
	assert_match "$(grep '^pool: using its own' tune.log | tail -n 1)" "$2" "the last state"
}

for i in 0 1 2; do
	nullb_model ssd$i 256 8000 2
	sharing_split ssd$i 2
	sharing_tag ssd$i "ACLB_SSD=shelf.1 \`\"}|.*/$i"
done
nullb_model origin1 256 20000 4
nullb_model origin2 256 20000 4
pool_create pool /dev/origin1 /dev/ssd{0,1,2}p1 -- prefetch_kib 0
next_mib=0
start_busy_pool
start_servers
defer cat tune.log

# A third, less what the pool makes of the longer waits that it sees for itself.
measure "without the daemon"
assert_ge "$share" 12 "the loaded SSD's share without the daemon"

printf '[tune]\nprometheus = http://127.0.0.1:9090\n' >tune.conf
aclb tune --config tune.conf &>tune.log &
daemon=$!
eventually 120 sees_the_load
note "the other pool's $LOAD requests a second are seen as $(foreign)"
assert_between "$(pool_get pool members/0/foreign_bandwidth)" $((LOAD * 3000)) $((LOAD * 5000))
assert_eq "$(foreign 1) $(foreign 2)" "0 0" "the foreign load of the other SSDs"
measure "with the daemon"
assert_le "$share" 3 "the loaded SSD's share with the daemon"

# Its own load must not come back to a pool, and a reading must last until the next.
for _ in {1..45}; do
	assert_lt "$(pool_get busy members/0/foreign_iops)" $((LOAD / 3)) "the busy pool's foreign load"
	assert_gt "$(foreign)" 0 "the foreign load, between readings"
	sleep 1
done

kill -STOP $daemon
eventually 20 prints 0 foreign
kill -CONT $daemon
eventually 60 sees_the_load

touch stale
falls_back 170 'not fresh'
rm stale
eventually 120 sees_the_load

kill -STOP $prometheus
falls_back 20 'Timeout'
kill -CONT $prometheus
eventually 120 sees_the_load

kill $prometheus
wait $prometheus
falls_back 20 Prometheus:
reads=$(pool_get busy members/0/reads)
measure "with Prometheus stopped"
assert_ge "$share" 12 "the loaded SSD's share with Prometheus stopped"
fio_verify /dev/mapper/pool --offset=200m --size=4m >/dev/null
sleep 12
assert_eq "$(grep -c '^pool: using its own view: .*connect' tune.log)" 1 "lines about the outage"
assert_gt "$(pool_get busy members/0/reads)" $((reads + 10 * LOAD)) "the busy pool's reads"
assert_eq "$(pool_status pool state) $(pool_status busy state)" "ok ok"
kill -0 $busy
kill $daemon
wait $daemon
