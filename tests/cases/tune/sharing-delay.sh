# SPDX-License-Identifier: GPL-2.0-only
#
# Purpose: with the documented setup, a pool learns of a change in another's load within seconds
# Needs: module:dm-aclb module:null_blk program:aclb program:addpart program:busybox program:fio
# Needs: program:prometheus program:prometheus-node-exporter path:/proc/net/tcp
# Timeout: 900
# Slow: yes

FOLDER=/var/lib/prometheus/node-exporter
LOAD=80
MOST_MS=8000

sees() {
	local iops

	read -r iops <"$foreign"
	((iops >= $1 && iops <= $2))
}

# delay WHAT LEAST MOST: until the pool sees a load in that range.
delay() {
	local began=${EPOCHREALTIME/./} ms

	eventually 90 sees "$2" "$3"
	ms=$(((${EPOCHREALTIME/./} - began) / 1000))
	note "$1 was seen after $ms ms"
	assert_le $ms $MOST_MS "ms until $1 is seen"
}

has_read() {
	(($(pool_get busy members/0/reads) > $1))
}

nullb_create ssd0 32
sharing_split ssd0 2
sharing_tag ssd0 ACLB_SSD=shared
nullb_create origin1 8
nullb_create origin2 8
pool_create pool /dev/origin1 /dev/ssd0p1
pool_create busy /dev/origin2 /dev/ssd0p2
foreign=$(pool_sysfs pool)/members/0/foreign_iops
fio_run /dev/mapper/busy --rw=randread --bs=4k --size=1m --loops=2 >/dev/null

# The timer's file is beside the daemon's.
mkdir -p $FOLDER
defer rm -f $FOLDER/aclb{,-load}.prom
ln -s /run/aclb/load.prom $FOLDER/aclb-load.prom
while aclb metrics --output $FOLDER/aclb.prom; do
	sleep 15
done &
cat >prometheus.yml <<-END
	scrape_configs:
	- job_name: aclb-load
	  scrape_interval: 1s
	  params: {'collect[]': [textfile]}
	  metric_relabel_configs:
	  - {source_labels: [source], regex: tune, action: keep}
	  static_configs:
	  - targets: ['127.0.0.1:9100']
	- {job_name: node, scrape_interval: 15s, static_configs: [{targets: ['127.0.0.1:9100']}]}
END
sharing_exporter 9100
sharing_prometheus
echo 'prometheus = http://127.0.0.1:9090' >tune.conf
aclb tune --config tune.conf &>tune.log &
defer cat tune.log exporter9100.log
eventually 120 grep -q '^pool: counting' tune.log

for pause in 0 1.3 2.7; do
	sleep $pause
	reads=$(pool_get busy members/0/reads)
	fio --name=busy --thread --filename=/dev/mapper/busy --direct=1 --rw=randread --bs=4k \
		--size=1m --rate_iops=$LOAD --time_based --runtime=1h &>busy.log &
	eventually 60 has_read "$reads"
	delay "the load" $((LOAD * 8 / 10)) $((LOAD * 12 / 10))
	kill -KILL $!
	delay "its end" 0 $((LOAD / 10))
done
assert_fails grep -i error exporter9100.log
assert_le "$(grep -c "^pool: sent 'member 0 foreign" tune.log)" 2 "lines about the load"
