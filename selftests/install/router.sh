# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash
#
# What reboot.sh does inside the router, one function for each boot.
#
#   host eth0 --- in0 router core0 --- eth0 peer (pops label 150)
# shellcheck source=selftests/lib.sh
source /mnt/lib.sh
# shellcheck source=selftests/install/daemons.sh
source /mnt/daemons.sh

export DEBIAN_FRONTEND=noninteractive
ftn_entry=.1.3.6.1.2.1.10.166.8.1.3.1
manager=(-t 30 -v 3 -u operator -l authPriv -a SHA -A test-phrase -x AES -X test-phrase
	-M /usr/share/ler/mibs -m ALL localhost)

packaged_version()
{
	dpkg-deb -f /mnt/ler-dkms_*.deb Version
}

# The manual's commands.
install_packages()
{
	quietly apt-get install -y /mnt/ler-dkms_*.deb /mnt/ler-tools_*.deb
	note "installed after $SECONDS s"
	check_eq "$(dkms status ler 2>&1 | tail -n 1)" \
		"ler/$(packaged_version), $(uname -r), x86_64: installed" ||
		note "$(tail -n 30 /var/lib/dkms/ler/*/build/make.log)"
	check_contains "$(modinfo -F signer ler)" "DKMS module signing key"
	check test -s /var/lib/dkms/mok.pub
}

# units_run DAEMON...: these are all that run, beside ler.service and any reader.
units_run()
{
	check_eq "$(systemctl list-units --no-legend --plain --state=active 'ler*' |
		awk '$1 ~ /^ler(-[a-z]*)?\./ { print $1 }' | LC_ALL=C sort | xargs)" \
		"$(printf 'ler-%s.service ' "$@")ler.service" "active units"
	check_eq "$(systemctl list-units --failed --no-legend --plain 'ler*')" "" "failed units"
	check test -d /sys/module/ler || note "$(journalctl -b -n 40 -u 'ler*')"
}

enabled_units()
{
	systemctl list-unit-files --no-legend --state=enabled 'ler*' | awk '{ print $1 }' |
		LC_ALL=C sort | xargs
}

only_two_units_start()
{
	units_run snmpd
	check_eq "$(enabled_units)" "ler-snmpd.service ler.service"
}

capabilities_of()
{
	sed -n 's/^CapEff:\t//p' "/proc/$(systemctl show -P MainPID "$1")/status"
}

# systemd rates exposure from 0 to 100; a service with no sandbox gets 96.
units_are_confined()
{
	local units=(/lib/systemd/system/ler*.service)

	quietly systemd-analyze security --threshold=30 "${units[@]##*/}"
	check_eq "$(systemd-analyze verify "${units[@]}" 2>&1)" ""
	check_eq "$(capabilities_of ler-snmpd)" 0000000000001000
}

programs_explain_themselves()
{
	local program

	for program in $(dpkg -L ler-tools | sed -n 's|^/usr/bin/||p'); do
		quietly "$program" --help
		check_contains "$("$program" --version)" "$(dpkg-query -W -f '${Version}' ler-tools)"
		quietly man -w "$program"
	done
	check test -s /usr/share/bash-completion/completions/lerctl
}

snmp_value()
{
	snmpget -Oqv "${manager[@]}" "$1" 2>&1
}

snmp_write()
{
	quietly snmpset "${manager[@]}" "$@"
}

snmp_answers()
{
	[[ $(snmp_value mplsFTNIndexNext.0) == [0-9]* ]]
}

access_is_granted_by_name()
{
	cat >/etc/snmp/snmpd.conf.d/operator.conf <<-EOF
		createUser operator SHA test-phrase AES test-phrase
		rwuser operator priv -V ler
		createUser reader SHA-256 change-this-one AES and-change-this
		rwuser reader priv -V ler
	EOF
	check systemctl restart snmpd
	wait_for 60 snmp_answers || note "$(journalctl -b -n 40 -u ler-snmpd -u snmpd)"
	# Debian's default community reads the system group, and still nothing of ours.
	check_contains "$(snmpget -t 30 -v 2c -c public localhost .1.3.6.1.2.1.10.166.8.1.1.0)" \
		"No Such Object"
}

configure()
{
	cat >>/etc/ler/ler.conf <<-EOF
		lsp add west push 150 via 10.0.1.2 dev core0
		ftn add id 1 to 203.0.113.0/24 lsp west iif in0
	EOF
	[ ! -e /sys/kernel/btf/ler ] || echo "fastpath add in0" >>/etc/ler/ler.conf
	check systemctl reload ler
	check_json "$(lerctl -j ftn show)" 'map(.id)' '[1]'
}

# The interfaces appear after the configuration that names them.
forwards()
{
	ns_add host peer
	check modprobe mpls_router
	check ip -batch - <<-EOF
		link add in0 up type veth peer name eth0 netns host
		link add core0 up type veth peer name eth0 netns peer
		address add 192.0.2.1/24 dev in0
		address add 10.0.1.1/24 dev core0
	EOF
	check ip -n host -batch - <<-EOF
		link set eth0 up
		address add 192.0.2.2/24 dev eth0
		route add default via 192.0.2.1
	EOF
	check ip -n peer -batch - <<-EOF
		link set eth0 up
		address add 10.0.1.2/24 dev eth0
		address add 203.0.113.1/32 dev lo
		route add default via 10.0.1.1
	EOF
	check in_ns peer sysctl -q net.mpls.platform_labels=1000 net.mpls.conf.eth0.input=1
	check ip -n peer -M route add 150 dev lo
	check sysctl -q net.ipv4.ip_forward=1

	# The router has no route there, so an answer proves the label.
	quietly in_ns host ping -c 3 -i 0.2 -w 60 203.0.113.1
	check_json "$(lerctl -j ftn show 1)" '.[0].packets >= 3' true
	check_eq "$(snmpwalk -Oqv "${manager[@]}" mplsFTNPerfMatchedPackets)" \
		"$(lerctl -j ftn show 1 | json '.[0].packets')" "packets by SNMP"
}

# udev has attached the program to the new interface, and the unit does so too.
fastpath_is_attached()
{
	[[ $(uname -r) != 6.1.* ]] || { skip "this kernel has no fast path"; return; }
	wait_for 60 prints_json 'map(.mode)' '["native"]' lerctl -j fastpath show
	check ler-fastpath --detach
	check systemctl restart ler
	check_json "$(lerctl -j fastpath show)" 'map(.mode)' '["native"]'
}

# Rules 7 and 8, each in one PDU: createAndGo, no fields, redirectLsp, nonVolatile.
create_over_snmp()
{
	local id

	for id in 7 8; do
		snmp_write "$ftn_entry.2.$id" i 4 "$ftn_entry.3.$id" s "from SNMP" \
			"$ftn_entry.4.$id" x 00 "$ftn_entry.16.$id" i 1 "$ftn_entry.18.$id" i 3
	done
	check_json "$(lerctl -j ftn show)" 'map(.id)' '[1,7,8]'
	# For the next boot: ler.conf claims a number that the saved state has too.
	echo 'ftn add id 8 dscp 46 descr "from the file" lsp west' >>/etc/ler/ler.conf
}

configuration_is_back()
{
	wait_for 60 prints_json 'map([.id, .descr // ""])' \
		'[[1,""],[7,"from SNMP"],[8,"from the file"]]' lerctl -j ftn show ||
		note "$(lerctl ftn show; journalctl -b -n 40 -u 'ler*')"
	wait_for 60 snmp_answers
}

clash_is_reported()
{
	local log

	log=$(journalctl -b -o cat -u ler-snmpd)
	check grep -qE 'not restored.*ftn id=8: .*clashes' <<<"$log" || note "$log"
	check_contains "$(</var/lib/ler/snmp.state.rejected)" "ftn id=8 "
}

rules_and_counters()
{
	lerctl save
	lerctl -j ftn show | json 'map([.id, .packets, .octets])'
}

# upgrade_keeps_all COMMAND..., where ler-oamd is enabled and ler-appld is not.
upgrade_keeps_all()
{
	local before enabled unit
	local -A pids

	reader_start
	check lerctl ftn set 1 descr "changed by hand"
	quietly in_ns host ping -c 1 -w 60 203.0.113.1
	before=$(rules_and_counters)
	enabled=$(enabled_units)
	for unit in ler-snmpd ler-oamd ler-reader@self; do
		pids[$unit]=$(systemctl show -P MainPID $unit)
	done
	"$@"
	units_run oamd snmpd
	check_eq "$(enabled_units)" "$enabled" "enabled units"
	for unit in "${!pids[@]}"; do
		check systemctl -q is-active "$unit"
		check test "$(systemctl show -P MainPID "$unit")" != "${pids[$unit]}"
	done
	wait_for 60 snmp_answers
	# The first release's lerctl wrote the same lines under an older heading.
	check_eq "$(rules_and_counters)" "${before/configuration, format 1/configuration, format 2}"
}

module_is()
{
	check_eq "$(</sys/module/ler/version)" "$1" "the module's version"
}

# Rule 7 is of SNMP alone, and rule 8 is in ler.conf too.
stored_files()
{
	cksum /etc/ler/ler.conf /etc/snmp/snmpd.conf.d/operator.conf
	grep -c '^ftn id=[78] ' /var/lib/ler/snmp.state
}

upgrade_from_first_release()
{
	local before

	module_is 0.1.0
	before=$(stored_files)
	# The first release enabled every unit.
	check systemctl disable -q --now ler-appld
	echo OPTIONS=--responder >/etc/default/ler-oamd
	upgrade_keeps_all install_packages
	wait_for 60 mentions :3503 ss -uln
	rm /etc/default/ler-oamd
	check_eq "$(stored_files)" "$before"
	check_contains "$(lerctl --version)" "$(packaged_version)"
	check_eq "$(echo /usr/src/ler-* /var/lib/dkms/ler/[0-9]*)" \
		"/usr/src/ler-$(packaged_version) /var/lib/dkms/ler/$(packaged_version)"
}

old_module_goes_on()
{
	module_is 0.1.0
	quietly in_ns host ping -c 1 -w 60 203.0.113.1
	check lerctl ftn set 1 descr "by the new lerctl"
	check_eq "$(snmp_value mplsFTNDescr.1)" "by the new lerctl"
	check lerctl save >/root/running.conf
	quietly lerctl apply --replace --check /root/running.conf
	check_refused 1 "" lerctl ftn set 1 if-routed
}

# The manual's way to a new module without a reboot.
reload_keeps_configuration()
{
	check lerctl save >/root/running.conf
	check systemctl stop ler-snmpd ler-oamd
	check modprobe -r ler
	check modprobe ler
	check lerctl apply /root/running.conf
	check systemctl start ler-snmpd ler-oamd
	wait_for 60 snmp_answers
	check_eq "$(lerctl save)" "$(</root/running.conf)"
}

purge_leaves_nothing()
{
	rm -r /etc/ler/reader
	quietly apt-get purge -y ler-tools ler-dkms
	check_eq "$(pgrep -l '^ler-')" "" "still running"
	# What a reader has collected is the user's.
	check reader_has_flows
	rm -r /var/lib{,/private}/ler-reader
	unload_module
	check_eq "$(find /etc /usr/bin /usr/src /usr/share /usr/lib/systemd /usr/lib/modules /var/lib \
		-maxdepth 4 \( -name ler -o -name 'ler[-.]*' -o -name 'lerctl*' \))" ""
}

first_boot()
{
	run_case "the packages install, and DKMS builds the module" install_packages
	run_case "only ler.service and the SNMP agent start" only_two_units_start
	run_case "the units are confined" units_are_confined
	run_case "each program has --help, --version and a manual page" programs_explain_themselves
	run_case "SNMP access is for those who are given the view" access_is_granted_by_name
	run_case "a reload applies ler.conf" configure
	run_case "a labelled packet is forwarded, and read over SNMP" forwards
	run_case "rules are created over SNMP" create_over_snmp
	run_case "ler-reader collects from inside its sandbox" reader_collects
	run_case "ler-flowd exports from inside its sandbox" exporter_sends
	run_case "ler-oamd runs BFD and answers pings from inside its sandbox" sessions_run
	run_case "ler-hprd captures and serves from inside its sandbox" monitor_captures
	run_case "ler-bgpd installs a peer's route from inside its sandbox" routes_are_learned
	run_case "ler-appld traces and controls from inside its sandbox" daemons_are_watched
}

second_boot()
{
	run_case "the enabled units start at boot" units_run oamd snmpd
	run_case "ler.conf and the saved state are back" configuration_is_back
	run_case "their clash is reported" clash_is_reported
	run_case "forwarding is back" forwards
	run_case "so is the fast path" fastpath_is_attached
	run_case "a reload of the module keeps the configuration" reload_keeps_configuration
	run_case "a reinstall restarts the daemons, and keeps rules and counters" \
		upgrade_keeps_all quietly dpkg -i /mnt/ler-tools_*.deb
	run_case "a purge leaves nothing" purge_leaves_nothing
}

upgrading_boot()
{
	run_case "the first release starts" units_run appld oamd snmpd
	run_case "it serves SNMP" access_is_granted_by_name
	run_case "it applies ler.conf" configure
	run_case "it forwards" forwards
	run_case "it stores rules that are created over SNMP" create_over_snmp
	run_case "the upgrade keeps files, rules and counters" upgrade_from_first_release
	run_case "the new programs work with the old module" old_module_goes_on
}

upgraded_boot()
{
	run_case "the enabled units start at boot" units_run oamd snmpd
	run_case "the new module has taken over" module_is "$(packaged_version)"
	run_case "the first release's ler.conf and saved state are back" configuration_is_back
	run_case "forwarding is back" forwards
	run_case "a purge leaves nothing of either release" purge_leaves_nothing
}

ktap_started=1
ktap_restore
ktap_stage "$1"
ktap_save guest
