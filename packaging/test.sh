#!/bin/sh
# Usage: test.sh FOLDER
# Unpacks each package for this machine in a folder, and has it solve its own copy of the France
# example in HiGHS: from another folder, with an empty home and no PATH.
set -eu
packages=$(cd "$1" && pwd)
os=$(go env GOHOSTOS) arch=$(go env GOHOSTARCH)
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
mkdir "$scratch/home"
cd "$scratch/home"

solves() {
	prefix=$1
	test -s "$prefix/share/doc/skein/LICENSE.HiGHS.txt"
	env -i HOME="$scratch/home" "$prefix/bin/skein" solve "$prefix/share/doc/skein/examples/france/problem.yaml" \
		--method arc >"$scratch/output" 2>&1 || true
	if ! grep -q '^Optimal: 3 paths, cost 354.24' "$scratch/output" || grep -q warning "$scratch/output"; then
		cat "$scratch/output" >&2
		exit 1
	fi
	echo "${2##*/} solves the France example"
}

for package in "$packages"/skein-*-"$os-$arch".tar.gz; do
	tar -C "$scratch" -xzf "$package"
	solves "$scratch/$(basename "$package" .tar.gz)" "$package"
done

# The wheel needs neither an index nor Go. Only the arc method is sure to use HiGHS.
python3 -m venv "$scratch/venv"
"$scratch/venv/bin/pip" install --quiet --disable-pip-version-check --no-index --find-links "$packages" skein-solver
"$scratch/venv/bin/pip" install --quiet --disable-pip-version-check networkx
env -i HOME="$scratch/home" "$scratch/venv/bin/skein" --version >/dev/null
env -i HOME="$scratch/home" "$scratch/venv/bin/python" -W error -c '
import networkx, skein_solver
result = skein_solver.solve(networkx.cycle_graph(6), source=0, target=3, count=2, method="arc")
assert (result.status, result.objective) == ("optimal", 6), result
'
echo "the wheel solves a NetworkX graph"

command -v dpkg-deb >/dev/null && [ "$os" = linux ] || exit 0
for package in "$packages"/skein_*_"$arch".deb; do
	dpkg-deb --extract "$package" "$scratch/deb"
	solves "$scratch/deb/usr" "$package"
done
