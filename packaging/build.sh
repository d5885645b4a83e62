#!/usr/bin/env bash
# Builds the sdist, and from it the packages that are named. ./dev packages installs the tools.
# usage: build.sh PYTHON FOLDER [wheel] [deb]
set -euo pipefail

root=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd)
python=$1
mkdir -p "$2"
folder=$(cd "$2" && pwd)
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
umask 022

wheel() {
    "$python" -m build --no-isolation --wheel --outdir "$work" "$1"
    # It names the oldest glibc that the engine runs on. It needs patchelf, which lies beside Python.
    PATH=$(dirname "$python"):$PATH "$python" -m auditwheel repair -w "$folder" "$work"/*.whl
}

deb() {
    cd "$1"
    cp -r packaging/debian .
    cat >debian/changelog <<CHANGELOG
gr-ionosim ($version) unstable; urgency=medium

  * Release $version. See upgrading.md in the manual.

 -- $(sed -n 's/^Maintainer: //p' debian/control)  $(date -R -d "@${SOURCE_DATE_EPOCH:-$EPOCHSECONDS}")
CHANGELOG
    # Debian's own tools and Python, whatever else is on the path.
    PATH=/usr/sbin:/usr/bin:/sbin:/bin dpkg-buildpackage --build=binary --no-sign --no-pre-clean
    cp ../gr-ionosim_*.deb "$folder"
}

"$python" -m build --no-isolation --sdist --outdir "$work" "$root"
sdist=$(echo "$work"/*.tar.gz)
name=$(basename "$sdist" .tar.gz)
version=${name#*-}
cp "$sdist" "$folder"
for kind in "${@:3}"; do
    mkdir "$work/$kind"
    tar xf "$sdist" -C "$work/$kind"
    ("$kind" "$work/$kind/$name")
done
