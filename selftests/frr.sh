# shellcheck shell=bash
# SPDX-License-Identifier: GPL-2.0
#
# FRR's daemons in namespaces, on top of lib.sh.

# frr NS DAEMON OPTION...
frr()
{
	mkdir -p "/run/frr/$1" "/etc/frr/$1"
	: >"/etc/frr/$1/vtysh.conf"
	chown frr:frr /run/frr "/run/frr/$1"
	spawn in_ns "$1" "/usr/lib/frr/$2" -N "$1" -P 0 "${@:3}" \
		--log "file:/run/frr/$1/$2.log" >>"${LER_OUT:-/run}/frr.log" 2>&1
}

# frr_configure NS <COMMANDS
frr_configure()
{
	quietly vtysh -N "$1" -c configure -c "$(</dev/stdin)"
}

# frr_static NS <COMMANDS. From FRR 9 on, staticd reads no file, and is configured
# through mgmtd.
frr_static()
{
	if [ -x /usr/lib/frr/mgmtd ]; then
		frr "$1" mgmtd
		wait_for 60 test -S "/run/frr/$1/mgmtd.vty"
	fi
	frr "$1" staticd
	wait_for 60 test -S "/run/frr/$1/staticd.vty"
	frr_configure "$1"
}
