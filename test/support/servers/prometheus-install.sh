#!/usr/bin/env bash
# Unpacks promtool for the tests, from Debian's package. Installing the package would start a server.
set -euo pipefail
umask 022

servers="${ASTROCYTE_TEST_SERVERS_DIR:-${TMPDIR:-/tmp}/astrocyte-test-servers}"
target="$servers/promtool"
if [ -x "$target" ] || command -v promtool >/dev/null; then
  exit 0
fi
if ! command -v apt-get >/dev/null; then
  echo "The tests of the metrics need promtool, which comes with Prometheus. Put it on PATH." >&2
  exit 1
fi

mkdir -p "$servers"
staging="$(mktemp -d "$target.partial.XXXXXX")"
trap 'rm -rf "$staging"' EXIT
staging="$(cd "$staging" && pwd)"

# Later releases of Debian have promtool in a package of its own.
download() {
  local options=(-qq -o "APT::Sandbox::User=$(id -un)" "$@")
  (cd "$staging" && { apt-get "${options[@]}" download promtool 2>/dev/null ||
    apt-get "${options[@]}" download prometheus; })
}

# A new machine has no package lists, or stale ones. A private copy needs no root and no lock.
if ! download 2>/dev/null; then
  mkdir -p "$staging/lists/partial"
  lists=(-o "Dir::State::Lists=$staging/lists" -o "Dir::Cache=$staging")
  apt-get -qq -o "APT::Sandbox::User=$(id -un)" "${lists[@]}" update
  download "${lists[@]}"
fi

dpkg-deb --fsys-tarfile "$staging"/*.deb | tar -x -C "$staging" ./usr/bin/promtool
"$staging/usr/bin/promtool" --version
mv "$staging/usr/bin/promtool" "$target"
