#!/usr/bin/env bash
# Installs what the Qdrant stand-in runs on, and the tools that check its code.
# With --check, it then runs those tools.
set -euo pipefail
umask 022

version=0.9.0
packages=("qdrant-edge-py==$version" ruff==0.17.8 mypy==2.5.0)
servers=${ASTROCYTE_TEST_SERVERS_DIR:-${TMPDIR:-/tmp}/astrocyte-test-servers}
target=$servers/qdrant-$version

install_python() {
  local as_root=()
  if ((EUID != 0)); then
    as_root=(sudo)
  fi
  "${as_root[@]}" apt-get update -qq
  "${as_root[@]}" env DEBIAN_FRONTEND=noninteractive apt-get install -qq -y python3-venv
}

mkdir -p "$servers"
exec 9>"$target.lock"
flock 9

# A virtual environment cannot be moved into place, so a file written last says that it is whole.
if [[ $(cat "$target/installed" 2>/dev/null) != "${packages[*]}" ]]; then
  python3 -c 'import ensurepip, venv' 2>/dev/null || install_python
  python3 -m venv --clear "$target"
  "$target/bin/pip" install --quiet --disable-pip-version-check --only-binary :all: "${packages[@]}"
  echo "${packages[*]}" >"$target/installed"
fi

if [[ ${1:-} == --check ]]; then
  cd "$(dirname "${BASH_SOURCE[0]}")/qdrant-stand-in"
  "$target/bin/ruff" check --no-cache .
  "$target/bin/ruff" format --no-cache --check .
  "$target/bin/mypy" --strict --cache-dir "$target/mypy-cache" .
fi
