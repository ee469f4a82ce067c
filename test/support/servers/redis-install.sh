#!/usr/bin/env bash
# Unpacks Redis for the tests, from Debian's packages. Installing them would start a server.
set -euo pipefail
umask 022

servers="${ASTROCYTE_TEST_SERVERS_DIR:-${TMPDIR:-/tmp}/astrocyte-test-servers}"
target="$servers/redis"
if [ -x "$target/redis-server" ] || command -v redis-server >/dev/null; then
  exit 0
fi
if ! command -v apt-get >/dev/null; then
  echo "The tests of ingest need redis-server, 7.0 or later. Put it on PATH." >&2
  exit 1
fi

mkdir -p "$servers"
staging="$(mktemp -d "$target.partial.XXXXXX")"
trap 'rm -rf "$staging"' EXIT
staging="$(cd "$staging" && pwd)"

# redis-tools holds the binary. The libraries are those that a base system lacks.
bash "$(dirname "$0")/download-packages.sh" "$staging" redis-tools libjemalloc2 liblzf1 libatomic1
for package in "$staging"/*.deb; do
  dpkg-deb --extract "$package" "$staging/root"
done

# The one binary is the server or a checker of files, by the name that it is run under.
mkdir "$staging/redis"
mv "$staging/root/usr/bin/redis-check-rdb" "$staging/redis/redis-server"
mv "$staging"/root/usr/lib/*/*.so.* "$staging/redis/"
LD_LIBRARY_PATH="$staging/redis" "$staging/redis/redis-server" --version
mv "$staging/redis" "$target"
