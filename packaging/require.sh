#!/bin/sh
# Usage: require.sh pip|venv|chromium|COMMAND...
# Installs those of the tools that are missing, with apt where there is one.
set -eu

present() {
	case $1 in
	pip) python3 -m pip --version ;;
	venv) python3 -c 'import venv, ensurepip' ;;
	chromium)
		command -v chromium || command -v chromium-browser || command -v google-chrome ||
			ls -d /Applications/Chromium.app || ls -d '/Applications/Google Chrome.app'
		;;
	nginx) command -v nginx || ls /usr/sbin/nginx ;;
	*) command -v "$1" ;;
	esac >/dev/null 2>&1
}

missing=
for tool; do
	present "$tool" && continue
	case $tool in
	pip | venv) tool=python3-$tool ;;
	ip) tool=iproute2 ;;
	ps) tool=procps ;;
	nginx) tool=nginx-light ;;
	soffice) tool=libreoffice-calc ;;
	esac
	missing="$missing $tool"
done
[ -n "$missing" ] || exit 0

sudo=
[ "$(id -u)" = 0 ] || sudo=sudo
if ! command -v apt-get >/dev/null || ! command -v "${sudo:-env}" >/dev/null; then
	echo "Missing:$missing. Install that with your system's package manager, and run make again." >&2
	exit 1
fi
echo "Installing$missing with apt-get."
$sudo apt-get -qq update
# shellcheck disable=SC2086 # one word for each package
$sudo env DEBIAN_FRONTEND=noninteractive apt-get -qq install --yes --no-install-recommends $missing >/dev/null
