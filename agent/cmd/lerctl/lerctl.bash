# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash
#
# bash completion for lerctl(8). Keywords come from lerctl's own parsers.

# _lerctl_column N: that word of each line that is not indented.
_lerctl_column()
{
	awk -v n="$1" '!/^ / && $n ~ /^[[:alnum:]_.+-]+$/ { print $n }'
}

_lerctl_links()
{
	ip ${netns:+-n "$netns"} link show |
		awk '/^[0-9]/ { sub(/(@.*|:)$/, "", $2) } /^[0-9]/ || $1 == "altname" { print $2 }' |
		_lerctl_column 1
}

_lerctl_rules()
{
	"${lerctl[@]}" ftn show | awk '$1 == "id" { print $2; if ($3 == "name") print $4 }' |
		_lerctl_column 1
}

# Prints what may follow ${typed[@]}, whose object is ${typed[at]}.
_lerctl_choices()
{
	local lerctl=("$1" ${netns:+-n "$netns"}) object=${typed[at]:-} verb=${typed[at + 1]:-}

	"${lerctl[@]}" --complete "${typed[@]:at}" | awk '!seen[$0]++'
	if [ ${#typed[@]} = $((at + 2)) ]; then
		case $object.$verb in
		ftn.set | ftn.del | ftn.show | ftn.attach | ftn.detach | ftn.clear)
			_lerctl_rules ;;
		lsp.set | lsp.del | lsp.show | lsp.clear | tunnel.set | tunnel.del | tunnel.show | prefix-set.[!a]* | fastpath.[!a]*)
			"${lerctl[@]}" "$object" show | _lerctl_column 1 ;;
		meter.interface | fastpath.add) _lerctl_links ;;
		esac
	elif [ ${#typed[@]} -gt $((at + 2)) ]; then
		case ${typed[-1]} in
		after | before) _lerctl_rules ;;
		dev | iif | vrf) _lerctl_links ;;
		lsp | backup) "${lerctl[@]}" lsp show | _lerctl_column 1 ;;
		tunnel) "${lerctl[@]}" tunnel show | _lerctl_column 1 ;;
		esac
	fi
}

_lerctl()
{
	local line=${COMP_LINE:0:COMP_POINT} typed current='' netns='' at=1 choices choice

	# Not COMP_WORDS, which breaks IPv6 addresses at their colons. xargs undoes
	# quoting and runs nothing that was typed.
	mapfile -t typed < <(xargs printf '%s\n' <<<"$line" 2>/dev/null)
	if [[ $line != *[[:space:]] && ${#typed[@]} -gt 1 ]]; then
		current=${typed[-1]}
		unset 'typed[-1]'
	fi
	while [[ ${typed[at]:-} == -* ]]; do
		[[ ${typed[at]} != -n && ${typed[at]} != --netns ]] || netns=${typed[++at]:-}
		at=$((at + 1))
	done

	if [ $at -gt ${#typed[@]} ]; then
		choices=$(ip netns list 2>/dev/null | _lerctl_column 1)
	elif [[ $at == "${#typed[@]}" && $current == -* ]]; then
		choices=$'--json\n--netns\n--help\n--version'
	elif [[ ${typed[at]:-} == apply && $current != -* || ${typed[*]:at:2} == "meter load" ||
		${typed[-1]} == file ]]; then
		compopt -o default 2>/dev/null
	else
		choices=$(_lerctl_choices "$1" 2>/dev/null)
	fi

	COMPREPLY=()
	while read -r choice; do
		[[ -z $choice || $choice != "$current"* ]] || COMPREPLY+=("$choice")
	done <<<"${choices:-}"
}

complete -F _lerctl lerctl
