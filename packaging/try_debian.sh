#!/usr/bin/env bash
# Installs the .deb into a fresh Debian 12 tree, uses it there, and removes it. It needs root.
# usage: try_debian.sh DEB
set -euo pipefail

here=$(cd "$(dirname "${BASH_SOURCE[0]}")" && pwd)
tree=$(mktemp -d -p "${TMPDIR:-/var/tmp}")
trap 'rm -rf --one-file-system "$tree"' EXIT
chmod 755 "$tree"

debootstrap --variant=minbase bookworm "$tree"
printf '#!/bin/sh\nexit 101\n' | install /dev/stdin "$tree/usr/sbin/policy-rc.d" # start no service
cp "$1" "$tree/tmp/gr-ionosim.deb"
cp "$here/main_job.sh" "$here/in_debian.sh" "$tree/tmp"
# Its mounts and processes end with it.
unshare --mount --pid --fork --root="$tree" --wd=/tmp --mount-proc \
    /usr/bin/env -i HOME=/root PATH=/usr/sbin:/usr/bin LANG=C.UTF-8 bash in_debian.sh
