# SPDX-License-Identifier: GPL-2.0-only
# shellcheck shell=bash
#
# The examples in Documentation/, as they are printed.
#
#   manual_disk NAME SIZE      a test disk that is also /dev/NAME
#   manual_example PAGE TEXT   prints the page's first literal block that has TEXT
#   manual_try PAGE TEXT       runs it

MANUAL=$TESTS/../Documentation

manual_disk() {
	[[ -d $MANUAL ]] || skip "the documentation is not installed"
	[[ ! -e /dev/$1 ]] || skip "there is a /dev/$1 already"
	td_create "$1" "$2"
	ln -s "td-$1" "/dev/$1"
	defer rm -f "/dev/$1"
}

manual_example() {
	text=$2 awk -v RS= '/^\t/ && index($0, ENVIRON["text"]) { print; found = 1; exit }
		END { exit !found }' "$MANUAL/$1.rst" | cut -c 2-
}

manual_try() {
	manual_example "$@" >example.sh
	bash -eux -o pipefail example.sh
}
