#!/bin/sh
# Usage: tree.sh PREFIX PLATFORM BINARY
# Lays skein out under a prefix, where it finds HiGHS in ../lib/skein from its binary.
# Run from the repository's root; bin/skein must be built for this machine.
set -eu
prefix=$1 platform=$2 binary=$3
doc=$prefix/share/doc/skein
umask 022

mkdir -p "$prefix/bin" "$doc/examples" "$prefix/share/bash-completion/completions" \
	"$prefix/share/zsh/site-functions" "$prefix/share/fish/vendor_completions.d"
install -m 755 "$binary" "$prefix/bin/skein"
bin/skein setup --into "$prefix/lib/skein" --platform "$platform"
bin/skein completion bash >"$prefix/share/bash-completion/completions/skein"
bin/skein completion zsh >"$prefix/share/zsh/site-functions/_skein"
bin/skein completion fish >"$prefix/share/fish/vendor_completions.d/skein.fish"

cp -R README.md LICENSE docs "$doc"
cp "$prefix/lib/skein/LICENSE.HiGHS.txt" "$doc"
for example in examples/*/; do
	# Those written in Go need the repository.
	ls "$example"*.go >/dev/null 2>&1 || cp -R "${example%/}" "$doc/examples"
done

packaging/licences.sh "$platform" >"$doc/LICENSE.modules.txt"
