# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash
#
# A router with a disk of its own and systemd, which never sees the source tree.
# It runs the Debian that the test's group names. Source this instead of lib.sh.
# shellcheck source=selftests/lib.sh
source "${BASH_SOURCE[0]%/*}/../lib.sh"
source "$LER_ROOT/selftests/vm/lib.sh"

cache=${LER_CACHE:-$LER_ROOT/build/cache}
packages=$LER_ROOT/build/deb-$LER_GROUP

# prepare NAME [DEB...]: a disk from the image of that name, with those installed.
prepare()
{
	local needs

	image=$cache/image-$LER_GROUP-$1
	mapfile -t needs < <(for deb in "$packages"/*.deb; do dpkg-deb -f "$deb" Depends; done |
		tr , '\n' | awk '$1 !~ /^ler-/ { print $1 }' | sort -u)
	quietly selftests/install/image "$LER_GROUP" "$image" "${needs[@]}" "${@:2}" || return
	mkdir -p "$LER_OUT/share"
	check cp --sparse=always "$image/disk.ext2" "$LER_OUT/disk" &&
		check cp "$packages"/*.deb selftests/lib.sh selftests/install/{router,daemons}.sh \
			selftests/released/reader.conf "$LER_OUT/share"
}

# boot STAGE: run that function of router.sh, whose cases continue ours.
boot()
{
	local share=$LER_OUT/share args=() append='' qemu

	cat >"$share/job" <<-EOF
		$VM_START_CPUS
		export LER_ROOT=/mnt LER_OUT=/mnt LER_SLOWDOWN=${LER_SLOWDOWN:-1}
		exec bash /mnt/router.sh $1 >>/mnt/log 2>&1
	EOF
	: >"$share/log"
	LER_OUT=$share ktap_save host
	vm_accelerate 2
	append+=" systemd.default_timeout_start_sec=600 systemd.default_device_timeout_sec=600"
	"${VM_QEMU[@]}" "${args[@]}" -m 3G -serial "file:$LER_OUT/$1.console" \
		-drive "file=$LER_OUT/disk,format=raw,if=virtio,cache=unsafe" \
		-virtfs "local,mount_tag=job,path=$share,security_model=none" \
		-kernel "$image/vmlinuz" -initrd "$image/initrd" \
		-append "$VM_PARAMETERS $append root=/dev/vda rw" </dev/null &
	qemu=$!
	tail -c +1 -f --pid "$qemu" "$share/log"
	LER_OUT=$share ktap_restore
	run_case "$1: the guest runs to its end" check_eq "${ktap_saved_by:-}" guest
	run_case "$1: the kernel reports no bug" check vm_check_console "$LER_OUT/$1.console"
}

discard()
{
	[ "$ktap_failed" != 0 ] || rm "$LER_OUT/disk"
}
