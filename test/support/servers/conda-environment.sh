#!/usr/bin/env bash
# Usage: conda-environment.sh NAME PACKAGE=VERSION... Installs packages from conda-forge in the
# folder NAME among the test servers, unless they are there.
set -euo pipefail
# PostgreSQL refuses to run as root, so another user must be able to read it.
umask 022

servers=${ASTROCYTE_TEST_SERVERS_DIR:-${TMPDIR:-/tmp}/astrocyte-test-servers}
mkdir -p "$servers"
target=$(cd "$servers" && pwd)/$1
shift
exec 9>"$target.lock"
flock 9

# An environment cannot be moved into place, so a file written last says that it is whole.
if [[ $(cat "$target/installed" 2>/dev/null) == "$*" ]]; then
  exit 0
fi
if ! command -v micromamba >/dev/null; then
  echo "Installing $* for the tests needs micromamba on PATH: https://mamba.readthedocs.io" >&2
  exit 1
fi

rm -rf "$target"
micromamba create --yes --quiet --prefix "$target" --override-channels --channel conda-forge "$@"
echo "$*" >"$target/installed"
