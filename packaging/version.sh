#!/bin/sh
# Prints the version of this checkout: by its last tag, or else by its last commit.
git describe --tags --match 'v[0-9]*' 2>/dev/null | sed 's/^v//' | grep . ||
	git log -1 --format=0.0.0+git%cd.%h --date=format:%Y%m%d 2>/dev/null || echo 0.0.0
