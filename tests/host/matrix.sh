#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-only
#
# Purpose: tests/run gives each kernel the cases and the CPUs that the manual promises

set -euo pipefail
# shellcheck source=tools/lib/host.sh
. "$(dirname "$0")/../../tools/lib/host.sh"
# shellcheck source=tests/lib/assert.sh
. "$ROOT/tests/lib/assert.sh"

TMPDIR=$(mktemp -d)
trap 'rm -rf "$TMPDIR"' EXIT

# A copy of the runner with five cases, and a VM that only notes what it is asked to run.
make_project() {
	local name

	mkdir -p "$TMPDIR"/{tests/cases/{cli,crash,io,policy},tools/vm}
	cp -r --parents tests/{run,header.sh} tools/lib "$TMPDIR"
	cd "$TMPDIR"
	touch tests/cases/{io/discard,policy/placement-weights,crash/powercut,cli/tool-create}.sh
	echo '# Slow: yes' >tests/cases/crash/soak.sh
	for name in coverage kernel packages programs; do
		ln -s /bin/true "tools/vm/$name"
	done
	cat >tools/vm/run <<-'END'
		#!/bin/bash
		guest="$2/$4"
		while [[ $1 != tests/selftest ]]; do shift; done
		echo "$guest ${*:2}" >>guests
		echo "KTAP version 1"
		printf 'ok - %s\n' "${@:2}"
	END
	chmod +x tools/vm/run
}

# expect CORES ARGUMENT...: standard input has a line for each guest, "KERNEL/CPUS CASE...".
expect() {
	local expected

	expected=$(sort)
	: >guests
	OMP_NUM_THREADS=$1 tests/run "${@:2}" >log
	assert_eq "$(sort guests)" "$expected" "the guests of 'tests/run ${*:2}' on $1 cores"
}

unset ACLB_BUILD
cd "$ROOT"
make_project

expect 2 <<-END
	newest/1 discard placement-weights
	newest/1 tool-create
	newest/2 powercut
	6.1/1 discard powercut
	6.12/1 discard powercut
END
expect 8 <<-END
	newest/2 discard placement-weights powercut tool-create
	6.1/2 discard powercut
	6.12/2 discard powercut
END
expect 2 --full <<-END
	newest/1 discard placement-weights soak tool-create
	6.1/1 discard placement-weights soak tool-create
	6.12/1 discard placement-weights soak tool-create
	debug/1 discard placement-weights soak
	arm64/1 tool-create
	newest/2 powercut
	6.1/2 powercut
	6.12/2 powercut
	debug/2 powercut
	arm64/2 powercut
	newest/8 discard placement-weights powercut soak tool-create
END
expect 2 'tool-*' soak <<-END
	newest/1 soak tool-create
	6.1/1 soak tool-create
	6.12/1 soak tool-create
END
expect 2 --kernel 6.1 <<<'6.1/2 discard placement-weights powercut tool-create'
expect 2 --kernel arm64 --cpus 4 discard <<<'arm64/4 discard'
expect 2 --kernel 6.1 crash io/ <<<'6.1/2 discard powercut'

touch tests/cases/crash/discard.sh
tests/run discard 2>log && fail "two cases of one name were accepted"
grep -q "two cases are called 'discard'" log || fail "$(<log)"
