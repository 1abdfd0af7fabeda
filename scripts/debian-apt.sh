# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash
#
# apt for a Debian release that this machine need not run. Its lists are kept
# apart, and nothing is installed. apt verifies what it downloads.

DEBIAN_KEYRING=/usr/share/keyrings/debian-archive-keyring.gpg
scripts=$(realpath "${BASH_SOURCE[0]%/*}")
apt_options=()

# The release whose libraries go with this machine's compilers.
host_suite()
{
	grep -qsx VERSION_CODENAME=bookworm /etc/os-release && echo bookworm || echo trixie
}

# debian_mirror LABEL PATH: where this machine gets that archive, or else Debian's own.
debian_mirror()
{
	local uri

	# shellcheck disable=SC2016
	uri=$(apt-get indextargets --format '$(REPO_URI)' "Label: $1" 2>/dev/null | sed -n 1p)
	# A list of mirrors would be out of reach from inside another root.
	if [[ $uri == mirror+file:* ]]; then
		uri=${uri#mirror+file:}
		uri=$(awk '/^[a-z]/ { print $1; exit }' "${uri%/}")
	fi
	echo "${uri:-http://deb.debian.org/$2}"
}

# debian_sources SUITE: prints a sources.list.
debian_sources()
{
	local release=${1%-backports} entry="deb [signed-by=$DEBIAN_KEYRING]"

	[ -e $DEBIAN_KEYRING ] || "$scripts/deps" debian-archive-keyring >&2 || return
	echo "$entry $(debian_mirror Debian debian) $release main"
	echo "$entry $(debian_mirror Debian-Security debian-security) $release-security main"
	[ "$1" = "$release" ] || echo "$entry $(debian_mirror Debian debian) $1 main"
}

# use_debian CACHE SUITE [ARCHITECTURE]: the functions below mean that from now on.
use_debian()
{
	local arch=${3:-amd64}
	local dir=$1/apt-$2-$arch

	mkdir -p "$dir"/{lists,cache/archives}/partial "$dir/none"
	debian_sources "$2" >"$dir/sources.list" || return
	apt_options=(-o "Dir::Etc::sourcelist=$dir/sources.list" -o "Dir::Etc::sourceparts=$dir/none"
		-o Dir::Etc::preferences=/dev/null -o "Dir::Etc::preferencesparts=$dir/none"
		-o "Dir::State::lists=$dir/lists" -o Dir::State::status=/dev/null
		-o "Dir::State::extended_states=$dir/extended_states"
		-o "Dir::Cache=$dir/cache" -o Acquire::Languages=none
		-o "APT::Architecture=$arch" -o "APT::Architectures=$arch")
	apt_get update || return
	[[ $2 != *-backports ]] || apt_options+=(-t "$2")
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

# apt_closure PACKAGE...: those, and all that they need.
apt_closure()
{
	LC_ALL=C apt-get "${apt_options[@]}" --simulate --no-install-recommends install "$@" |
		awk '$1 == "Inst" { print $2 }'
}

# apt_unpack PACKAGE...: into the current directory.
apt_unpack()
{
	local deb

	apt_get download "$@" || return
	for deb in *.deb; do
		dpkg-deb --fsys-tarfile "$deb" | tar -x --keep-directory-symlink --no-same-owner &&
			rm "$deb" || return
	done
}

# bootstrap SUITE TARGET [OPTION...]: a minimal root, by mmdebstrap. Its apt reaches
# Debian as this machine's does.
bootstrap()
{
	local sources proxy options=()

	sources=$(debian_sources "$1") || return
	[[ $sources != *https:* ]] || options+=(--include=ca-certificates)
	while read -r proxy; do
		options+=("--aptopt=$proxy")
	done < <(apt-config dump --no-empty Acquire::http{,s}::Proxy)
	mmdebstrap --variant=apt --dpkgopt=force-unsafe-io "${options[@]}" "${@:3}" "$1" "$2" - \
		<<<"$sources"
}
