#!/bin/sh
# Usage: licences.sh PLATFORM
# Prints the licences of the modules that are compiled in, which ask to be passed on.
set -eu
platform=$1
GOOS=${platform%/*} GOARCH=${platform#*/} go list -deps -f '{{with .Module}}{{if not .Main}}{{.Path}} {{.Dir}}{{end}}{{end}}' ./cmd/skein | sort -u |
	{ cat && echo "go $(go env GOROOT)"; } | while read -r module folder; do
	for licence in "$folder"/LICEN[CS]E* "$folder"/COPYING* "$folder"/NOTICE*; do
		[ ! -f "$licence" ] || { printf '\n==== %s: %s\n\n' "$module" "${licence##*/}" && cat "$licence"; }
	done
done
