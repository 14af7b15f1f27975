# SPDX-License-Identifier: GPL-2.0-only
# shellcheck shell=bash
#
# Completion for aclb. Commands and options are read from --help.

# _aclb_names [FILE]: the running pools and volumes; or those whose folder in sysfs has FILE.
_aclb_names() {
	local folder

	for folder in /sys/block/dm-*/aclb; do
		[[ ! -e $folder/${1:-} ]] || cat "${folder%/aclb}/dm/name"
	done
}

_aclb_pools() {
	_aclb_names members
}

_aclb_offer() {
	mapfile -t COMPREPLY < <(compgen -W "$1" -- "${COMP_WORDS[COMP_CWORD]}")
}

_aclb_offer_paths() {
	compopt -o filenames 2>/dev/null
	mapfile -t COMPREPLY < <(compgen -f -- "${COMP_WORDS[COMP_CWORD]:-$1}")
}

_aclb() {
	local program=$1 current=$2 previous=$3 command=${COMP_WORDS[1]} help i operands=()
	local modes='writethrough writeback writearound passthrough'

	COMPREPLY=()
	if ((COMP_CWORD == 1)) || [[ $command == help ]]; then
		_aclb_offer "--help --version $("$program" --help 2>/dev/null |
			sed -n '/^Example/q; s/^  \([a-z]*\) .*/\1/p')"
		return
	fi
	help=$("$program" "$command" --help 2>/dev/null) || return 0

	case $previous in
	--mode) _aclb_offer "$modes" ;;
	--dirty-copies) _aclb_offer '1 2' ;;
	--block-kib) _aclb_offer '32 64 128 256' ;;
	--sector-size) _aclb_offer '512 1024 2048 4096' ;;
	--pool) _aclb_offer "$(_aclb_pools)" ;;
	--origin) _aclb_offer_paths /dev/ ;;
	--output | --config) _aclb_offer_paths '' ;;
	esac
	[[ $previous == --* && $help == *"  $previous "[A-Z]* ]] && return
	if [[ $current == -* ]]; then
		_aclb_offer "--help $(sed -n 's/^  \(--[a-z-]*\).*/\1/p' <<<"$help")"
		return
	fi

	for ((i = 2; i < COMP_CWORD; i++)); do
		if [[ ${COMP_WORDS[i]} != -* ]]; then
			operands+=("${COMP_WORDS[i]}")
		elif [[ $help == *"  ${COMP_WORDS[i]} "[A-Z]* ]]; then
			((i++))
		fi
	done
	case $command:${#operands[@]}:${help%%$'\n'*} in
	create:0:*) ;;
	*:0:*POOL*) _aclb_offer "$(_aclb_pools)" ;;
	*:0:*NAME*) _aclb_offer "$(_aclb_names)" ;;
	[gs]et:1:*) _aclb_offer "$("$program" get "${operands[0]}" 2>/dev/null | cut -d' ' -f1)" ;;
	set:2:*) [[ $previous != mode ]] || _aclb_offer "$modes" ;;
	*PATH*) _aclb_offer_paths '' ;;
	*SSD* | *DEV*) _aclb_offer_paths /dev/ ;;
	esac
}

complete -F _aclb aclb
