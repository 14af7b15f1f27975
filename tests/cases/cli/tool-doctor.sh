# SPDX-License-Identifier: GPL-2.0-only
#
# Purpose: doctor names what holds real loads back, and its advice improves what it has measured
# Needs: program:aclb program:fio program:jq module:null_blk module:dm-aclb
# Timeout: 600
# Slow: yes

# load VOLUME OPTION...: until calm.
load() {
	fio --max-jobs=4 --name=load --filename="/dev/mapper/$1" --direct=1 --ioengine=libaio \
		--thread --time_based --runtime=1h --norandommap --output=/dev/null "${@:2}" &
	loads+=($!)
}

calm() {
	kill "${loads[@]}"
	wait
	loads=()
}

# seen FILTER: of the doctor's last report.
seen() {
	jq -er ".pools[0] | $1" report
}

finding() {
	seen ".findings[] | select(.id == \"$1\") | $2"
}

# reports FILTER: it watches for longer each time, since a slow host makes few requests.
reports() {
	aclb doctor fast --json --seconds $((seconds++)) >report
	seen "$1" || ! cat report
}

await() {
	seconds=3
	eventually 120 reports "$1"
	jq -c '.pools[0] | [.verdict, .measured, (.findings[] | .id, .measured)]' report
}

# follow ID: wait for that finding, and run the commands in its advice.
follow() {
	await "any(.findings[]; .id == \"$1\")"
	finding "$1" '.what, .advice'
	finding "$1" .advice | grep '^  aclb ' | bash -eux
}

db_count() {
	pool_get fast "streams/db/read_$1"
}

# db_misses_under SHARE: and the finding has gone.
db_misses_under() {
	local hits misses

	hits=$(db_count hits) misses=$(db_count misses)
	reports 'all(.findings[]; .id != "partition")' || return
	hits=$(($(db_count hits) - hits)) misses=$(($(db_count misses) - misses))
	echo "db: $hits hits and $misses misses" | tee db.counts
	jq -en "$hits > 100 and $misses / ($hits + $misses) < $1"
}

for disk in disk0 disk1; do
	nullb_model $disk 64 40000 16
done
nullb_create ssd0 9
nullb_create ssd1 9
aclb create fast --block-kib 32 --dirty-copies 1 /dev/ssd{0,1}
aclb attach fast /dev/disk0 --name data
aclb attach fast /dev/disk1 --name db --mode passthrough

note "The short view has the values of the long one."
aclb set fast member.1.endurance_gb 600000
aclb get fast --short | tee short
aclb get fast >long
assert_ge "$(awk '{ print $1 " = " $2 }' short | grep -cxFf long)" 10 "settings that agree"
assert_match "$(<short)" 'block_kib +32 +KiB'
assert_match "$(<short)" 'endurance_gb +\(differs\) +GB'
assert_eq "$(aclb get db --short | grep -cE '^\w+ +passthrough')" 1 "a volume's settings"

note "An idle pool gets no verdict, and no advice."
assert_match "$(aclb doctor --seconds 1)" '^fast: too little I/O to tell.*Ask again'
await '.verdict == "unknown" and .reason == "quiet" and .findings == []'

note "Reads in passthrough."
load db --rw=randread --bs=4k --size=1M --iodepth=4 --rate_iops=200
follow passthrough
assert_eq "$(seen .verdict)" no_help "the verdict"
before=$(seen .measured.reads.mean_seconds)
await ".verdict == \"helps\" and .findings == [] and .measured.reads.mean_seconds < $before / 4"
calm

note "Small writes that go through."
load data --rw=randwrite --bs=4k --size=1M --iodepth=4 --rate_iops=200
eventually 120 eval 'aclb doctor data --seconds 10 | tee words | grep "volume data wait"'
cat words
assert_match "$(<words)" '^fast: the cache does not help.*; 0% did not wait.*data mode writeback'
follow writes_wait
before=$(finding writes_wait .measured.write_seconds)
assert_eq "$(aclb get fast dirty_copies)" 2 "the copies of dirty data"
await ".verdict == \"helps\" and .findings == [] and .measured.writes.mean_seconds < $before / 4"
calm
aclb set data mode writethrough
aclb clean fast

note "A budget that is spent."
# So little data would all wait in RAM, if it were read ahead.
aclb set fast prefetch_kib 0
aclb set fast write_budget_mib 1
load data --rw=randread --bs=32k --offset=8M --size=8M --iodepth=4 --rate_iops=80
follow budget
before=$(seen .measured.reads_spared_share)
await ".verdict == \"helps\" and .findings == [] and .measured.reads_spared_share > $before + 0.3"
calm

note "More data than fits gets no promise, and crowds a tenant out."
aclb set fast stream.db.volume db
aclb set fast stream.db.partition_mib 1
load data --rw=randread --bs=32k --size=32M --iodepth=8 --rate_iops=200
await 'any(.findings[]; .id == "misses" and .subject == "data")'
load db --rw=randread --bs=32k --offset=8M --size=6M --iodepth=2 --rate_iops=40
follow partition
before=$(finding partition .measured.miss_share)
assert_between "$(aclb get fast stream.db.partition_mib)" 5 9 "MiB advised for 6 that are read"
eventually 120 db_misses_under "$before / 3"
cat db.counts
calm

note "It passes on what status knows."
pool_message fast member 1 fail
status=0
aclb doctor --seconds 1 >words || status=$?
assert_eq $status 3 "the exit status"
assert_match "$(<words)" 'What needs attention:.*SSD 1 has failed'
