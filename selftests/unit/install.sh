#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# "make install" and "make uninstall", into a staging directory.
source "$(dirname "$0")/../lib.sh"

kernel=${LER_KERNEL:-6.1}

stage_make()
{
	MAKEFLAGS='' quietly make -s DESTDIR="$stage" "$@"
}

files()
{
	(cd "$stage" && find . -type f | sort)
}

# round_trip PREFIX ROOT: where ROOT is what goes before /etc and /lib/modules.
round_trip()
{
	local stage="$LER_OUT/staged root" unit

	rm -rf "$stage"
	stage_make PREFIX="$1" KVER="$kernel" install || return
	check test -s "$stage$2/lib/modules/$(<"build/kernel/$kernel/release")/updates/ler.ko"
	check "$stage$1/bin/lerctl" --version >/dev/null
	check test -s "$stage$1/share/man/man8/lerctl.8"
	check test -s "$stage$1/share/bash-completion/completions/lerctl"
	check test -s "$stage$2/etc/snmp/snmpd.conf.d/ler.conf"
	unit=$(<"$stage$1/lib/systemd/system/ler.service")
	check_contains "$unit" "ExecStart=$1/bin/lerctl apply --lenient --origin ler.conf $2/etc/ler/ler.conf"
	check_eq "$(files | grep -v -e "^\.$1/" -e "^\.$2/etc/" -e "^\.$2/lib/modules/")" \
		"" "outside the prefix"
	stage_make PREFIX="$1" uninstall
	check_eq "$(files)" "" "left behind"
}

# A machine that has no apt, no clang, no rst2man and no libfixbuf.
without_apt()
{
	local stage=$LER_OUT/partial bin=$LER_OUT/bin output part
	local make=(env -u MAKELEVEL -u MAKEFLAGS "PATH=$bin" make -s "DESTDIR=$stage"
		RST2MAN=rst2man PKG_CONFIG=lacking)

	mkdir "$bin" && ln -s /usr/bin/* "$bin" && rm -f "$bin"/{apt-get,clang,rst2man} || return
	# shellcheck disable=SC2016
	printf '#!/bin/sh\ncase "$*" in *$LACKS*) exit 1 ;; esac\nexec pkg-config "$@"\n' >"$bin/lacking"
	chmod +x "$bin/lacking"

	output=$(LACKS=libfixbuf "${make[@]}" KVER="$kernel" install 2>&1) || fail "$output"
	for part in "library libfixbuf with its headers, which is needed for ler-flowd." \
		"command clang, which is needed for ler-appld." \
		"command rst2man, which is needed for the manual pages."; do
		check_contains "$output" "$part"
	done
	check_eq "$(files | grep -E 'bin/(lerctl|ler-snmpd)$|ler\.ko|(appld|flowd)(\.service)?$|/man/' |
		sed 's|.*/||' | xargs)" "ler.ko ler-snmpd lerctl"
	LACKS=libmnl check_refused 2 "lacks the library libmnl" "${make[@]}"
	LACKS=none check_refused 2 "needs the headers of its kernel" "${make[@]}" KVER=5.0-none module
}

configuration_is_kept()
{
	local stage=$LER_OUT/kept

	mkdir -p "$stage/etc/ler"
	echo "# mine" >"$stage/etc/ler/ler.conf"
	stage_make install-tools
	stage_make uninstall
	check_eq "$(files)" ./etc/ler/ler.conf
	check_eq "$(<"$stage/etc/ler/ler.conf")" "# mine"
}

dkms_tree_is_whole()
{
	local stage=$LER_OUT/dkms version

	version=$(<VERSION)
	stage_make install-source
	check diff -r kmod "$stage/usr/src/ler-$version/kmod"
	check_contains "$(head -n 1 debian/changelog)" "ler ($version)"
}

# "make deb" would not notice, since it installs what the fragments name.
build_depends_is_whole()
{
	local package

	while read -r package; do
		check grep -qx " $package," debian/control
	done < <(grep -rhF --include=build.mk '$(call packages,' agent | grep -oE '[a-z0-9.+-]+-dev')
}

host_before()
{
	run_case "/usr: installed and removed" round_trip /usr ""
	run_case "a private prefix: installed and removed" round_trip /opt/ler /opt/ler
	run_case "without apt, what can be built is, and the rest is named" without_apt
	run_case "a changed ler.conf is never touched" configuration_is_kept
	run_case "DKMS gets the whole module, at the package's version" dkms_tree_is_whole
	run_case "debian/control names each library that the programs need" build_depends_is_whole
}

suite_main
