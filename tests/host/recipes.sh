#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-only
#
# Purpose: each literal block of the recipes is one that a case takes from its page

set -euo pipefail
TESTS=$(cd "$(dirname "$0")/.." && pwd)
# shellcheck source=tests/lib/manual.sh
. "$TESTS/lib/manual.sh"

status=0

complain() {
	echo "$page.rst: $*"
	status=1
}

# The texts by which the cases choose their blocks.
choices() {
	grep -rhoP "^[^#]*\\bmanual_(try|example) $page '\\K[^']+" "$TESTS"/{cases,lib}
}

for page in migrating stacking; do
	declare -A taken=()
	while read -r text; do
		block=$(manual_example $page "$text") || complain "no block has '$text'"
		taken[-$block]=1
	done < <(choices)

	while IFS= read -rd '' block; do
		if [[ $block != $'\t'* ]]; then
			complain "a block must be indented by a tab: $block"
		elif [[ ! ${taken[-$(cut -c 2- <<<"$block")]:-} ]]; then
			complain "no case takes this block:"$'\n'"$block"
		fi
	done < <(awk -v RS= '/^\t/ || literal { printf "%s%c", $0, 0 }
		{ literal = /::$/ || /^\.\. (code|sourcecode|parsed-literal)/ }' "$MANUAL/$page.rst")
done
exit $status
