# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash disable=SC2034
#
# ler-appld behind a real snmpd, and player.c for it to watch. Source it after
# selftests/lib.sh. LER_APPLD=$PWD/build/asan/ler-appld runs the sanitizers.

# shellcheck source=selftests/snmp/lib.sh
source "$LER_ROOT/selftests/snmp/lib.sh"

STAGE=/run/stage
APPLD_CONF=$STAGE/appld.conf
APPLD=$(command -v "${LER_APPLD:-ler-appld}")
SUBAGENT=("$APPLD" -c "$APPLD_CONF")
SUBAGENT_CAPS=lerAppldCapabilities
MODULES=(APPLICATION-MIB SYSAPPL-MIB)
NEVER=0x0000000000000000

# appld_configure <CONFIGURATION: which can name $STAGE/player and $STAGE/extra.
appld_configure()
{
	if [ ! -d $STAGE ]; then
		mkdir $STAGE && mkfifo $STAGE/{cues,replies} &&
			tee $STAGE/{player,extra} <"$LER_ROOT/build/tools/appl-player" >/dev/null &&
			chmod +x $STAGE/{player,extra} || return
	fi
	cat >$APPLD_CONF
}

player_exec()
{
	cd $STAGE && exec "$@" <cues >replies 2>errors
}

# player_start [NAME ARGUMENT...]: sets $player. There is one at a time.
player_start()
{
	[ -z "${player:-}" ] || player_stop
	spawn player_exec "$STAGE/${1:-player}" "${@:2}"
	player=$!
	exec {cues}>$STAGE/cues {replies}<$STAGE/replies
	read -r -u "$replies"
}

player_stop()
{
	stop "$player" KILL
	exec {cues}>&- {replies}<&-
	player=''
}

# play SCENE [NUMBER]: leaves the answer in REPLY.
play()
{
	echo "$*" >&"$cues"
	read -r -u "$replies" || fail "$*: $(<$STAGE/errors)"
}

is_watched()
{
	snmp get "applElmtRunControlSuspend.$1"
	[[ $REPLY == [12] ]]
}

# As player_start, and waits until ler-appld has it, with an empty history.
# shellcheck disable=SC2120
player_watched()
{
	# A look at the dynamic loader's files would add to the history later.
	kill -STOP "$subagent_pid"
	player_start "$@"
	kill -CONT "$subagent_pid"
	wait_for 60 is_watched "$player" && forget_history "2.$player"
}

forget_history()
{
	snmp_set "applPastChannelControlCollect.$1=3"
	check_snmp '' walk "applPastChannelCloseTime.$1"
	snmp_set "applPastChannelControlCollect.$1=1"
}

# values NAME: leaves what is under it in REPLY, without the indexes.
values()
{
	local words

	snmp walk "$1"
	read -ra words <<<"$REPLY"
	REPLY=${words[*]#*=}
}

values_are()
{
	values "$2" && [ "$REPLY" = "$1" ]
}

# check_values WANT NAME
check_values()
{
	values_are "$@" || fail "$2: got '$REPLY', expected '$1'"
}

# count NAME: leaves the number of instances under it in REPLY.
count()
{
	snmp time "$1"
	REPLY=${REPLY%% *}
}

count_is()
{
	count "$2" && [ "$REPLY" = "$1" ]
}

# hex TEXT: as snmpbatch prints a string that it does not know to be text.
hex()
{
	local i

	printf 0x
	for ((i = 0; i < ${#1}; i++)); do
		printf %02x "'${1:i:1}"
	done
}

# check_rows OWNER SHIFT COLUMN... <ROWS: each row is a descriptor, and the values
# that a walk of the columns has for it at that index plus SHIFT.
check_rows()
{
	local owner=$1 shift=$2 column=0 name rows row

	mapfile -t rows
	for name in "${@:3}"; do
		column=$((column + 1))
		snmp walk "$name.$owner"
		for row in "${rows[@]}"; do
			read -ra row <<<"$row"
			[[ " $REPLY " == *" $((row[0] + shift))=${row[column]} "* ]] ||
				fail "$name of descriptor ${row[0]} is not ${row[column]}: $REPLY"
		done
	done
}

# What the scenes "files" and "sockets" have open, for check_rows.
played_files()
{
	cat <<-EOF
		3 $(hex $STAGE/data) 0 220 3
		4 $(hex $STAGE/data) 0 220 1
		5 $(hex /dev/full) 0 0 2
		6 $(hex $STAGE/data) 0 220 3
		7 $(hex $STAGE/sparse) 5 7 2
	EOF
}

played_connections()
{
	local loopback6=0x00000000000000000000000000000001 path domain=mib-2.100.1

	path=$(hex /run/player.sock)
	cat <<-EOF
		10 $domain.5 0x7f00000100b3 "127.0.0.1:179" 0x "" "BGP"
		11 $domain.5 0x7f0000010bb8 "127.0.0.1:3000" 0x7f00000100b3 "127.0.0.1:179" "TOY"
		12 $domain.5 0x7f00000100b3 "127.0.0.1:179" 0x7f0000010bb8 "127.0.0.1:3000" "BGP"
		13 $domain.2 ${loopback6}0035 "[::1]:53" 0x "" "DOMAIN"
		14 $domain.2 ${loopback6}0bb9 "[::1]:3001" ${loopback6}0035 "[::1]:53" "DOMAIN"
		15 $domain.13 $path "/run/player.sock" 0x "" ""
		16 $domain.13 0x "" $path "/run/player.sock" ""
	EOF
}

# check_played OWNER SHIFT FILES CONNECTIONS STREAMS FLOWS KINDS: with the prefixes
# of those tables' columns. The scene "transactions 20" has been played too.
check_played()
{
	local client=$1.$((11 + $2)) time

	check_rows "$1" "$2" "$3"{Name,SizeHigh,SizeLow,Mode} < <(played_files)
	check_rows "$1" "$2" "$4"{Transport,{Near,Far}{EndAddr,Endpoint},Application} \
		< <(played_connections)
	check_rows "$1" "$2" "$5"{Descr,UnitOfWork,{Invokes,Performs}{,Low}} <<-'EOF'
		11 "out" "query" 3 3 0 0
		12 "in\x1b" "job" 0 0 1 1
	EOF
	snmp get "$5"Inv{Cum,Rsp}Times."$client" "$5"Prf{Cum,Rsp}Times."$1.$((12 + $2))"
	for time in $REPLY; do
		check test "$time" -ge 20 -a "$time" -lt 60000
	done
	check_snmp "0 0" get "@$client" "$5"Prf{Cum,Rsp}Times

	check_snmp "1.1=3 1.2=0 2.1=0 2.2=2" walk "$6Trans.$client"
	check_values "4294967321 0 0 200" "$6Bytes.$client"
	check_values "25 0 0 200" "$6BytesLow.$client"
	check_snmp $NEVER get "$6Time.$client.1.2"
	check_snmp "1.1.3.66.89.69=1 1.1.3.71.69.84=2 2.2.2.79.75=2" walk "$7Trans.$client"
	check_values "4294967296 25 200" "$7Bytes.$client"
}

check_played_open()
{
	# A dump of sockets serves for a while, and may be older than the scene.
	wait_for_snmp '"127.0.0.1:179" "127.0.0.1:3000" "[::1]:53" "/run/player.sock"' \
		get "applOpenConnectionFarEndpoint.2.$player".{11,12,14,16}
	check_played "2.$player" 0 applOpen{File,Connection} applTransact{Stream,Flow,Kind}
}

# check_played_past OWNER: sets $shift, which leads from a descriptor to its row.
check_played_past()
{
	wait_for 60 count_is 14 "applPastChannelCloseTime.$1" || return
	snmp walk "applPastChannelCloseTime.$1"
	shift=$((${REPLY%%=*} - 3))
	check_played "$1" $shift applPast{File,Con,Trans{Stream,Flow,Kind}}
}

# Walks both modules again and again while the player's children end.
exits_during_walks()
{
	local children=30

	player_watched && play children $children || return
	wait_for 60 count_is $((children + 1)) applSrvIndex.1 || return
	play release
	wait_for 120 walk_until_alone
}

walk_until_alone()
{
	local root

	for root in applOpenFileName applOpenChannelOpenTime applElmtRunControlGroup sysApplOBJ; do
		snmp time "$root"
		[[ $REPLY =~ ^[1-9][0-9]*\ [0-9]+\ [0-9]+$ ]] || fail "$root: $REPLY"
	done
	count_is 1 applSrvIndex.1
}
