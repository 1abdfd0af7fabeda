# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash disable=SC2034
#
# What is common to every way of starting a guest.

VM_QEMU=(qemu-system-x86_64 -nodefaults -no-user-config -display none -no-reboot
	-device virtio-rng-pci)

# QEMU files translated code under its address, so with a fixed layout
# (norandmaps) each program is translated once, not each time that it starts.
VM_PARAMETERS="console=ttyS0 loglevel=5 panic=-1 oops=panic mitigations=off norandmaps"
VM_PARAMETERS+=" cryptomgr.notests no_timer_check audit=0 i8042.noaux i8042.nokbd"
VM_PARAMETERS+=" initcall_blacklist=tracer_init_tracefs,init_kprobe_trace"

# A kernel patches much of its text as it boots, and QEMU can hang if another CPU
# is running that text. So the guest starts the others itself, with VM_START_CPUS.
VM_PARAMETERS+=" maxcpus=1"
# shellcheck disable=SC2016
VM_START_CPUS='for cpu in /sys/devices/system/cpu/cpu[1-9]*/online; do
	[ ! -e "$cpu" ] || echo 1 >"$cpu"
done'

# Add to the caller's $args and $append what runs $1 CPUs.
vm_accelerate()
{
	local khz

	if [ "${LER_KVM:-0}" = 1 ]; then
		args+=(-accel kvm -cpu host -smp "$1")
		return
	fi
	args+=(-accel "tcg,thread=${LER_THREAD:-multi}" -smp "$1")
	# Calibration fails on a busy host, and the other clocks are slow to read.
	khz=$(awk '/^cpu MHz/ { printf "%d", $4 * 1000; exit }' /proc/cpuinfo)
	append+=" tsc=reliable"
	# Where the frequency scales, the figure above is not that of the counter.
	[ -d /sys/devices/system/cpu/cpu0/cpufreq ] || append+=" ${khz:+tsc_early_khz=$khz}"
}

# As vm_accelerate, but for an arm64 guest. Later models sign pointers, which is
# slow to emulate.
vm_emulate_arm64()
{
	VM_QEMU[0]=qemu-system-aarch64
	args+=(-machine virt -cpu cortex-a57 -accel "tcg,thread=${LER_THREAD:-multi}" -smp "$1")
	append+=" console=ttyAMA0"
}

# The unsigned integer of $3 bytes at offset $2 of file $1.
vm_peek()
{
	od -An -tu"$3" -j"$2" -N"$3" "$1"
}

# Print the image to boot from kernel directory $1. An emulated CPU takes
# seconds to decompress a kernel, so do it here if the kernel can start that way.
vm_kernel()
{
	local image=$1/vmlinuz elf=$1/vmlinux.pvh start length unpack=(xz -dc)

	if ! grep -qsx CONFIG_PVH=y "$1/headers/.config"; then
		echo "$image"
		return
	fi
	if [ ! -s "$elf" ]; then
		! grep -qx CONFIG_KERNEL_ZSTD=y "$1/headers/.config" || unpack=(zstd -dcq)
		# The x86 boot protocol: setup_sects, payload_offset and payload_length.
		start=$((($(vm_peek "$image" 0x1f1 1) + 1) * 512 + $(vm_peek "$image" 0x248 4)))
		length=$(($(vm_peek "$image" 0x24c 4) - 4))
		dd if="$image" iflag=skip_bytes,count_bytes skip="$start" count="$length" \
			bs=1M status=none | "${unpack[@]}" >"$elf.$$" && mv "$elf.$$" "$elf"
	fi
	echo "$elf"
}

# Into the current directory. Installing it would replace the busybox in the host's
# own initramfs.
vm_get_busybox()
{
	apt-get -qq -o APT::Sandbox::User="$(id -un)" download busybox-static &&
		dpkg-deb -x ./*.deb deb && mv "$(find deb -path '*/bin/busybox')" . && rm -r deb ./*.deb
}

# Print the name of an initramfs for kernel directory $1 that runs script $2, with
# the static busybox $3 or else that of this machine's apt.
vm_initrd()
{
	local initrd tree order=100 module

	initrd=$1/initrd-$(cksum <"$2" | cut -d' ' -f1).cpio
	if [ ! -s "$initrd" ]; then
		tree=$initrd.$$
		mkdir -p "$tree/modules"
		if [ -n "${3:-}" ]; then
			cp "$3" "$tree"
		else
			(cd "$tree" && vm_get_busybox) >&2 || return
		fi
		install -m 755 "$2" "$tree/init"
		PATH=$PATH:/usr/sbin:/sbin modprobe -C /dev/null -d "$1" -S "$(<"$1/release")" \
			--show-depends -a virtio_pci 9pnet_virtio 9p overlay |
			awk '$1 == "insmod" && !seen[$2]++ { print $2 }' |
			while read -r module; do
				order=$((order + 1))
				xz -dcf "$module" >"$tree/modules/$order.ko"
			done
		(cd "$tree" && find . | cpio --quiet -o -H newc -R 0:0) >"$tree.cpio"
		mv "$tree.cpio" "$initrd"
		rm -r "$tree"
	fi
	echo "$initrd"
}

# Linux 6.1's nf_tables walks RCU lists under its own mutex without telling lockdep.
vm_drop_false_reports()
{
	sed '/WARNING: suspicious RCU usage/ {
		N; N; N
		\, net/netfilter/nf\(t_\|_tables\)[^ ]* RCU-list traversed, d
	}' "$1"
}

# Fail, and show console log $1, if the kernel reported a bug in it.
vm_check_console()
{
	local bugs='BUG[: ]|WARNING:|Oops|Kernel panic|cut here|UBSAN:|KASAN:|ODEBUG:'

	bugs+='|INFO: (task|rcu|trying|possible)|unregister_netdevice: waiting'
	bugs+='|page allocation failure|vmalloc error|unreferenced object|ref_tracker:'
	bugs+='|dst_release.*(underflow|refcnt)|hw csum failure|Dead loop|\[ler\].*deprecated'
	[ -e "$1" ] && grep -qaE "$bugs" <(vm_drop_false_reports "$1") || return 0
	echo "The guest's kernel reported a bug:" >&2
	tr -d '\r' <"$1" >&2
	return 1
}
