#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# A newcomer's commands on a Debian that has only git and make. Run by
# "make test-hosts", as root, in a group such as trixie-root or bookworm-user.
source "$(dirname "$0")/../lib.sh"
# shellcheck source=scripts/debian-apt.sh
source "$LER_ROOT/scripts/debian-apt.sh"

suite=${LER_GROUP%-*} user=${LER_GROUP#*-} root=$LER_OUT/root

# as USER COMMAND: in the checkout. Not by chroot, which forbids user namespaces.
# The mounts and processes end with the command.
as()
{
	# shellcheck disable=SC2016
	unshare --mount --pid --fork --kill-child sh -ec '
		mount --bind "$1" "$1"
		cd "$1"
		mount -t proc proc proc
		mount --rbind /dev dev
		mount --rbind /sys sys
		[ ! -d "$2" ] || mount --bind -o ro "$2" src/shared
		pivot_root . mnt
		umount -l /mnt
		env -i /usr/sbin/runuser -l "$3" -c "cd /src/ler && $4"' sh "$root" "$LER_SHARED" "$@"
}

make_root()
{
	quietly bootstrap "$suite" "$root" --variant=minbase --include=git,make || return
	mkdir -p "$root"/src/{ler,shared}
	git ls-files -z --cached --others --exclude-standard | tar -c --null -T - |
		check tar -x -C "$root/src/ler" || return
	[ "$user" = root ] || quietly as root "apt-get -qq update && apt-get -qq install sudo &&
		rm -r /var/lib/apt/lists/* && useradd -m $user && chown -R $user: . &&
		echo '$user ALL=(ALL) NOPASSWD: ALL' >/etc/sudoers.d/$user"
}

# types COMMAND LAST-LINES: it succeeds, and ends so.
types()
{
	local log=$LER_OUT/${1##* }.log start=$SECONDS

	if ! as "$user" "$1" >"$log" 2>&1 </dev/null || ! mentions "$2" tail -n 3 "$log"; then
		fail "$(tail -n 60 "$log")"
	fi
	note "$1: $((SECONDS - start)) s; $(tail -n 1 "$log")"
}

installs()
{
	local sudo=sudo

	[ "$user" != root ] || sudo=
	types "$sudo make install" "Installed under /usr/local" || return
	check_contains "$(as "$user" 'lerctl --version')" "$(<VERSION)"
	check test -s "$root"/usr/lib/modules/*/updates/ler.ko
}

leaves_the_machine_alone()
{
	check_eq "$(as root "dpkg-query -W -f '\${Package}\n'" | grep ^linux-image)" "" kernels
	check_eq "$(find "$root/etc/systemd" -path '*.wants/*' \( -name 'snmp*' -o -name 'frr*' \
		-o -name 'nfdump*' -o -name 'exabgp*' -o -name 'prometheus*' \))" "" "enabled services"
}

host_before()
{
	make_root || return
	run_case "make demo" types "make demo" "and SNMP agree"
	run_case "make test" types "make test" " passed, 0 failed"
	run_case "make deb" types "make deb" "ler-tools_*.deb"
	run_case "make install" installs
	run_case "no kernel is installed, and no service enabled" leaves_the_machine_alone
	[[ $ktap_failed != 0 || ${LER_KEEP:-} ]] || rm -rf "$root"
}

suite_main
