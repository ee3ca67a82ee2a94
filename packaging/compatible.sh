#!/bin/sh
# Fails if the exported Go API breaks a program written against a release: compatible.sh APIDIFF RELEASE...
set -eu
apidiff=$(cd "$(dirname "$1")" && pwd)/$(basename "$1")
shift
cd "$(dirname "$0")/.."
module=$(go list -m)
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT

# describe FOLDER FILE writes the API of the module in a folder.
describe() { (cd "$1" && "$apidiff" -m -w "$2" "$module"); }

describe . "$work/now.api"
status=0
for release; do
	git cat-file -e "$release^{commit}" 2>/dev/null || {
		echo "This clone lacks the release $release; run git fetch --unshallow." >&2
		exit 1
	}
	mkdir "$work/$release"
	git archive "$release" | tar -x -C "$work/$release"
	describe "$work/$release" "$work/$release.api"
	broken=$("$apidiff" -m -incompatible "$work/$release.api" "$work/now.api" 2>"$work/log") || {
		cat "$work/log" >&2
		exit 1
	}
	if [ -n "$broken" ]; then
		printf 'Incompatible with %s:\n%s\n' "$release" "$broken"
		status=1
	else
		echo "Compatible with $release."
	fi
done
exit $status
