# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash disable=SC2154
#
# Process 1 of the guest, once it has its root: finish the machine, run the job
# that selftests/vm/run wrote, and power off.

export PATH=$LER_ROOT/build/bin:$LER_ROOT/build/tools:/usr/sbin:/usr/bin:/sbin:/bin:/run/bin
# The host's /root is closed to a guest that an ordinary user started.
export HOME=/run/home LC_ALL=C LER_IN_GUEST=1

busybox sh -es "$modules" "$LER_OUT" "$cross_built" <<'EOF'
target=/lib/modules/${1##*/}
mkdir -p /dev/net /dev/pts /dev/shm /run/home /run/lock "$target"
[ -e /dev/net/tun ] || mknod /dev/net/tun c 10 200
ln -s /proc/self/fd /dev/fd
ln -s fd/0 /dev/stdin
ln -s fd/1 /dev/stdout
ln -s fd/2 /dev/stderr
mount -t devpts pts /dev/pts
mount -t sysfs sys /sys
mount -t cgroup2 cgroup /sys/fs/cgroup
mount -t debugfs debug /sys/kernel/debug
mount -o bind "$1" "$target"
mount -t 9p -o trans=virtio,msize=262144 out "$2"
for kind in ${3:+bin tools}; do
	mkdir -p "$LER_ROOT/build/$kind"
	mount -o bind "$3/$kind" "$LER_ROOT/build/$kind"
done
# vtysh reads its configuration and the shadow file, which only the host's root may.
if [ -d /etc/frr ]; then
	mount -t tmpfs -o mode=755 frr /etc/frr
	: >/etc/frr/vtysh.conf
	printf '%s sufficient pam_permit.so\n' auth account >/etc/pam.d/frr
fi
echo ler >/proc/sys/kernel/hostname
ip link set lo up
EOF
eval "$start_cpus"

# kmemleak suspects an object only when it is five seconds old and has been
# found unchanged by an earlier scan.
report_leaks()
{
	local kmemleak=/sys/kernel/debug/kmemleak

	[ -e $kmemleak ] || return 0
	echo scan >$kmemleak || echo "BUG: kmemleak has turned itself off"
	sleep 6
	echo scan >$kmemleak
	cat $kmemleak
}

cd "$workdir" || exit
if [ -v terminal_size ]; then
	# The port forgets its size when it is closed.
	{
		stty rows "${terminal_size[0]}" cols "${terminal_size[1]}"
		setsid --ctty --wait "${command[@]}"
	} <>/dev/ttyS1 >&0 2>&0
else
	[ -e /run/vm/input ] && input=/run/vm/input || input=/dev/null
	("${command[@]}") <"$input" >>/run/vm/log 2>&1
fi
status=$?
report_leaks
echo $status >/run/vm/status
exec busybox reboot -f
