# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash
#
# apt for a Debian release that this machine need not run. Its lists are kept
# apart, and nothing is installed. apt verifies what it downloads.

DEBIAN_KEYRING=/usr/share/keyrings/debian-archive-keyring.gpg
apt_options=()

# debian_mirror LABEL PATH: where this machine gets that archive, or else Debian's own.
debian_mirror()
{
	# shellcheck disable=SC2016
	apt-get indextargets --format '$(REPO_URI)' "Label: $1" 2>/dev/null | grep -m 1 . ||
		echo "http://deb.debian.org/$2"
}

# use_debian CACHE SUITE: apt_query and apt_download mean that suite from now on.
use_debian()
{
	local dir=$1/apt-$2 release=${2%-backports} entry="deb [signed-by=$DEBIAN_KEYRING]"

	if [ ! -e $DEBIAN_KEYRING ]; then
		echo "Downloads from Debian are verified with the package debian-archive-keyring." >&2
		return 1
	fi
	mkdir -p "$dir"/{lists,cache/archives}/partial "$dir/none"
	{
		echo "$entry $(debian_mirror Debian debian) $release main"
		echo "$entry $(debian_mirror Debian-Security debian-security) $release-security main"
		[ "$2" = "$release" ] || echo "$entry $(debian_mirror Debian debian) $2 main"
	} >"$dir/sources.list"
	apt_options=(-o "Dir::Etc::sourcelist=$dir/sources.list" -o "Dir::Etc::sourceparts=$dir/none"
		-o Dir::Etc::preferences=/dev/null -o "Dir::Etc::preferencesparts=$dir/none"
		-o "Dir::State::lists=$dir/lists" -o Dir::State::status=/dev/null
		-o "Dir::Cache=$dir/cache" -o Acquire::Languages=none)
	apt_get update || return
	[ "$2" = "$release" ] || apt_options+=(-t "$2")
}

apt_get()
{
	apt-get -qq -o APT::Sandbox::User="$(id -un)" "${apt_options[@]}" "$@"
}

# apt_depends PACKAGE REGEX: the packages that it depends on and whose names match.
apt_depends()
{
	LC_ALL=C apt-cache "${apt_options[@]}" depends "$1" 2>/dev/null |
		awk -v re="$2" '/Depends:/ && $2 ~ re && !seen[$2]++ { print $2 }'
}

# apt_unpack PACKAGE...: into the current directory.
apt_unpack()
{
	local deb

	apt_get download "$@" || return
	for deb in *.deb; do
		dpkg-deb -x "$deb" . && rm "$deb" || return
	done
}
