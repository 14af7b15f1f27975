# SPDX-License-Identifier: GPL-2.0-only
# shellcheck shell=bash
#
# Control groups with the io controller, so that their I/O is told apart.
#
#   cgroup_create NAME...       makes /NAME; a parent must come before its child
#   cgroup_id NAME              prints the number in the stream name cgroup-<id>
#   in_cgroup NAME COMMAND...   COMMAND may be a function

CGROUP_ROOT=/sys/fs/cgroup

cgroup_create() {
	local name

	for name; do
		mkdir "$CGROUP_ROOT/$name" || return
		# Buffered writes are charged to a cgroup only if it also has memory.
		echo '+io +memory' >"$CGROUP_ROOT/$name/../cgroup.subtree_control" || return
	done
}

cgroup_id() {
	stat -c %i "$CGROUP_ROOT/$1"
}

in_cgroup() (
	echo "$BASHPID" >"$CGROUP_ROOT/$1/cgroup.procs" && "${@:2}"
)
