#!/bin/sh
# Usage: dist.sh FOLDER VERSION PLATFORM BINARY
# Packs a binary with HiGHS as a .tar.gz, as a Python wheel and, for Linux, as a .deb, in place of older ones for that platform.
set -eu
folder=$1 version=$2 platform=$3 binary=$4
os=${platform%/*} arch=${platform#*/}
name=skein-$version-$os-$arch
umask 022

stage=$(mktemp -d)
trap 'rm -rf "$stage"' EXIT
packaging/tree.sh "$stage/$name" "$platform" "$binary"
mkdir -p "$folder"
rm -f "$folder"/skein-*-"$os-$arch".tar.gz
tar -C "$stage" -czf "$folder/$name.tar.gz" "$name"
echo "Wrote $folder/$name.tar.gz"

SKEIN_VERSION=$version SKEIN_PLATFORM=$platform SKEIN_TREE=$stage/$name \
	python3 -m pip wheel --quiet --disable-pip-version-check --no-deps --wheel-dir "$stage/wheel" ./python
wheel=$(basename "$stage"/wheel/*.whl)
rm -f "$folder"/skein_solver-*-"${wheel##*-}"
mv "$stage/wheel/$wheel" "$folder"
echo "Wrote $folder/$wheel"

[ "$os" = linux ] || exit 0
if ! command -v dpkg-deb >/dev/null; then
	echo "No .deb was written, since dpkg-deb is not installed." >&2
	exit 0
fi
root=$stage/deb
mkdir -p "$root/DEBIAN"
mv "$stage/$name" "$root/usr"
mv "$root/usr/share/zsh/site-functions" "$root/usr/share/zsh/vendor-completions"
cat LICENSE "$root/usr/lib/skein/LICENSE.HiGHS.txt" >"$root/usr/share/doc/skein/copyright"
cat >"$root/DEBIAN/control" <<END
Package: skein
Version: $version
Architecture: $arch
Maintainer: ${MAINTAINER:-The skein project}
Installed-Size: $(du -sk "$root/usr" | cut -f1)
Depends: libc6, libgcc-s1, libstdc++6, zlib1g
Section: math
Priority: optional
Description: find many disjoint paths that meet length rules
 Skein routes node- or arc-disjoint paths under limits on their lengths,
 verifies them, and says how far from the best they can be.
 The package carries the HiGHS solver.
END
rm -f "$folder"/skein_*_"$arch".deb
dpkg-deb --root-owner-group -Zgzip --build "$root" "$folder/skein_${version}_$arch.deb" >/dev/null
echo "Wrote $folder/skein_${version}_$arch.deb"
