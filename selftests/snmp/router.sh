# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash
#
# The guest's own namespace as a router to manage. Each link ends in one of the
# same name in the namespace "peer".
#
#	in1 (11) 10.0.1.1 ---+--------+--- 10.0.50.1 core1 (50)
#	                     | router |
#	in2 (12) 10.0.2.1 ---+--------+--- 10.0.51.1 core2 (51)

# shellcheck disable=SC2034
IN1=11 IN2=12 CORE1=50 CORE2=51

# link_commands NAME IFINDEX SUBNET: for ip -batch. The neighbour is .2.
link_commands()
{
	echo "link add $1 index $2 up type veth peer name $1 address 02:00:00:00:00:02 netns peer"
	echo "address add 10.0.$3.1/24 dev $1"
	echo "neigh add 10.0.$3.2 lladdr 02:00:00:00:00:02 dev $1"
}

router_up()
{
	ns_add peer || return
	echo 1 >/proc/sys/net/ipv4/ip_forward
	echo 1 >/proc/sys/net/ipv6/conf/all/forwarding
	check ip -batch - <<-EOF
		$(link_commands in1 $IN1 1 && link_commands in2 $IN2 2)
		$(link_commands core1 $CORE1 50 && link_commands core2 $CORE2 51)
	EOF
	check ip -n peer -batch - < <(printf 'link set %s up\n' in1 in2 core1 core2)
}

# check_labels WANT IFNAME PACKET...: "TAG DEVICE LABELS" of what comes out.
check_labels()
{
	local got

	got=$(pktsend -i "peer/$2" -w peer/core1 -w peer/core2 -o tag,dev,labels \
		-d 'src=10.0.1.2 dst=198.51.100.1' "${@:3}")
	got=${got//peer\//}
	check_eq "${got//$'\n'/, }" "$1" "packets"
}
