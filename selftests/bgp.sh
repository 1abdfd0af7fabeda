# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash disable=SC2034,SC2120
#
# BGP messages spelt out in hexadecimal, a speaker that sends exactly those, and
# ExaBGP. Source it after lib.sh. The builders print, and ignore blanks.
# LER_BGPD=$PWD/build/asan/ler-bgpd runs the daemon under the sanitizers.

BGP_DIR=/run/bgp
BGP_LOG=$BGP_DIR/bgpd.log
# An origin, an empty AS path and a local preference.
USUAL="40010100 400200 40050400000064"
declare -A speaker_fd speaker_sent

# counted DIGITS HEX...: the octets behind their number.
counted()
{
	local octets=${*:2}

	octets=${octets//[[:space:]]/}
	printf '%0*x%s' "$1" $((${#octets} / 2)) "$octets"
}

# tlv TYPE HEX..., and likewise a sub-TLV.
tlv()
{
	printf %04x "$1"
	counted 4 "${@:2}"
}

sub()
{
	printf %02x "$1"
	counted $(($1 < 128 ? 2 : 4)) "${@:2}"
}

# attribute FLAGS TYPE HEX...
attribute()
{
	printf %02x%02x $((0x$1 | 0x10)) "$2"
	counted 4 "${@:3}"
}

# tunnels WORD...: the attribute, from the words of "lerctl bgp encode".
tunnels()
{
	local value type=23

	[ "$1" != community ] || type=16
	value=$(lerctl bgp encode "$@") || fail "cannot encode $*" >&2
	attribute c0 "$type" "${value#0x}"
}

# message TYPE HEX...
message()
{
	local body=${*:2}

	body=${body//[[:space:]]/}
	printf 'ffffffffffffffffffffffffffffffff%04x%02x%s' $((19 + ${#body} / 2)) "$1" "$body"
}

# update ATTRIBUTES [NLRI [WITHDRAWN]]
update()
{
	message 2 "$(counted 4 "${3:-}")" "$(counted 4 "$1")" "${2:-}"
}

# open AS [HOLD_TIME [CAPABILITIES]]: by default with all four families.
open()
{
	local families="010400010001 010400020001 010400010004 010400020004"

	message 1 "$(printf '04%04x%04x0a000063' $(($1 > 65535 ? 23456 : $1)) "${2:-0}")" \
		"$(counted 2 02 "$(counted 2 "${3:-$families}" "$(printf 4104%08x "$1")")")"
}

# address A: IPv4, or IPv6 with at most one group, unlike the others, behind "::".
address()
{
	local octets='' group

	if [[ $1 == *.* ]]; then
		# shellcheck disable=SC2086
		printf %02x ${1//./ }
		return
	fi
	for group in ${1//:/ }; do
		[[ $1 != *::$group || $octets == '' ]] || printf -v octets %-28s "$octets"
		printf -v octets %s%04x "$octets" "0x$group"
	done
	printf -v octets %-32s "$octets"
	echo -n "${octets// /0}"
}

# nlri PREFIX [LABEL...]
nlri()
{
	local bits=${1#*/} octets

	octets=$(address "${1%/*}")
	printf %02x $((bits + 24 * ($# - 1)))
	while shift && [ $# != 0 ]; do
		printf %06x $(($1 << 4 | ($# == 1)))
	done
	echo -n "${octets:0:2 * ((bits + 7) / 8)}"
}

# announcement PREFIX NEXT_HOP ATTRIBUTES [LABEL...]
announcement()
{
	local afi=0001 safi=01 hop

	hop=$(address "$2")
	if [[ $1$2 != *:* && $# == 3 ]]; then
		update "${usual-$USUAL} 400304$hop $3" "$(nlri "$1")"
		return
	fi
	[[ $1 != *:* ]] || afi=0002
	[[ $1 != *:* || $2 == *:* ]] || hop=00000000000000000000ffff$hop
	[ $# = 3 ] || safi=04
	update "$(attribute 80 14 $afi $safi "$(counted 2 "$hop")" 00 "$(nlri "$1" "${@:4}")") ${usual-$USUAL} $3"
}

withdrawal()
{
	update "" "" "$(nlri "$1")"
}

end_of_rib()
{
	update ""
	update 800f03000201
	update 800f03000104
	update 800f03000204
}

# Hexadecimal on standard input becomes octets.
unhex()
{
	tr -d ' \n' | tr a-f A-F | basenc -d --base16
}

bgpd_configure()
{
	[ -d $BGP_DIR ] || mkdir $BGP_DIR
	echo "as 65000"$'\n'"router-id 10.0.0.1"$'\n'"$(</dev/stdin)" >$BGP_DIR/bgpd.conf
}

# bgpd_start [OPTION...] <LINES: in AS 65000, as $bgpd.
bgpd_start()
{
	bgpd_configure
	spawn "${LER_BGPD:-ler-bgpd}" --config $BGP_DIR/bgpd.conf "$@" 2>$BGP_LOG
	bgpd=$!
	wait_for 30 bgp_shows summary as || note "$(<$BGP_LOG)"
}

# bgpd_reload <LINES: returns when the daemon has logged what came of it.
bgpd_reload()
{
	local logged=(grep -c "the configuration" "$BGP_LOG") before

	before=$("${logged[@]}")
	bgpd_configure
	kill -HUP "$bgpd"
	wait_for 30 prints $((before + 1)) "${logged[@]}"
}

bgpd_stop()
{
	kill "$bgpd"
	wait "$bgpd" || fail "ler-bgpd ended with status $?: $(<$BGP_LOG)"
	stop "$bgpd"
}

# bgp_shows PART TEXT
bgp_shows()
{
	[[ $(lerctl bgp show "$1" 2>&1) == *"$2"* ]]
}

# check_bgp PART FILTER WANT
check_bgp()
{
	check_json "$(lerctl -j bgp show "$1")" "$2" "$3"
}

# The speaker is at $speaker, which is 127.0.0.1 or ::1.
speaker=127.0.0.1

speaker_connect()
{
	local fd

	speaker_close
	exec {fd}<>"/dev/tcp/$speaker/179" || fail "cannot connect" || return
	speaker_fd[$speaker]=$fd
}

speaker_close()
{
	local fd=${speaker_fd[$speaker]:-}

	[ -z "$fd" ] || exec {fd}>&-
	speaker_fd[$speaker]=
}

say()
{
	unhex <<<"$*" >&"${speaker_fd[$speaker]}"
}

# speaker_up [AS [HOLD_TIME [CAPABILITIES]]]
speaker_up()
{
	speaker_connect && say "$(open "${1:-65000}" "${@:2}")" "$(message 4)" &&
		wait_for 30 bgp_shows peers "peer $speaker as ${1:-65000} state established"
}

speaker_updates()
{
	[[ $(lerctl bgp show peers) =~ "peer $speaker "[^$'\n']*" updates "([0-9]+) ]] &&
		speaker_sent[$speaker]=${BASH_REMATCH[1]} && [ "${BASH_REMATCH[1]}" -ge "$1" ]
}

# tell UPDATE...: one message a word. Returns when the daemon has read them.
tell()
{
	speaker_updates 0 && say "$@" && wait_for 30 speaker_updates $((${speaker_sent[$speaker]} + $#))
}

# check_notified CODE/SUBCODE: the daemon says so, and hangs up.
check_notified()
{
	check_json "$(timeout $((30 * ${LER_SLOWDOWN:-1})) od -An -v -tx1 <&"${speaker_fd[$speaker]}" |
		lerctl -j bgp decode -)" 'select(.code) | "\(.code)/\(.subcode)"' "$1"
	speaker_close
}

# exabgp_start <CONFIGURATION: as $exabgp.
exabgp_start()
{
	[ -d $BGP_DIR ] || mkdir $BGP_DIR
	cat >$BGP_DIR/exabgp.conf
	spawn env exabgp_daemon_drop=false exabgp_daemon_user=root exabgp_api_cli=false \
		exabgp $BGP_DIR/exabgp.conf >$BGP_DIR/exabgp.log 2>&1
	exabgp=$!
}

# exabgp_route PREFIX "NEXT_HOP [MORE]" WORD...: a line of its static routes.
exabgp_route()
{
	echo "route $1 next-hop $2 attribute [0x17 0xc0 $(lerctl bgp encode "${@:3}")];"
}
