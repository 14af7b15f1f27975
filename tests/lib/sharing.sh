# SPDX-License-Identifier: GPL-2.0-only
# shellcheck shell=bash
#
# SSDs that several pools share. DISK is a name in /dev.
#
#   sharing_split DISK COUNT          equal partitions, numbered from 1
#   sharing_tag DISK KEY=VALUE...     its properties, as udev would record them
#   sharing_exporter PORT [OPTION...] node_exporter, for text files alone
#   sharing_prometheus                with ./prometheus.yml, on port 9090; $! is then its ID

sharing_split() {
	local sectors=$(($(<"/sys/block/$1/size") / $2 / 2048 * 2048)) i

	for ((i = 0; i < $2; i++)); do
		addpart "/dev/$1" $((i + 1)) $((i * sectors)) $sectors || return
	done
}

sharing_tag() {
	local record

	record=/run/udev/data/b$(<"/sys/class/block/$1/dev")
	mkdir -p "${record%/*}"
	printf 'E:%s\n' "${@:2}" >"$record"
	defer rm -f "$record"
}

sharing_exporter() {
	[[ -e prometheus-node-exporter ]] || cp "$(command -v prometheus-node-exporter)" .
	busybox ip link set lo up
	./prometheus-node-exporter "--web.listen-address=127.0.0.1:$1" \
		--web.disable-exporter-metrics --collector.disable-defaults --collector.textfile \
		"${@:2}" &>"exporter$1.log" &
}

sharing_prometheus() {
	cp "$(command -v prometheus)" .
	./prometheus --web.listen-address=127.0.0.1:9090 --config.file=prometheus.yml \
		--storage.tsdb.path=data &>prometheus.log &
	eventually 120 grep 'ready to receive' prometheus.log
}
