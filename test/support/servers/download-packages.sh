#!/usr/bin/env bash
# Usage: download-packages.sh FOLDER PACKAGE... Fetches Debian's packages, and installs nothing.
set -euo pipefail

cd "$1"
shift
apt=(apt-get -qq -o "APT::Sandbox::User=$(id -un)")

# A new machine has no package lists, or stale ones. A private copy needs no root and no lock.
if ! "${apt[@]}" download "$@" 2>/dev/null; then
  apt+=(-o "Dir::State::Lists=$PWD/lists" -o "Dir::Cache=$PWD")
  if [ ! -d lists ]; then
    mkdir -p lists/partial
    "${apt[@]}" update
  fi
  "${apt[@]}" download "$@"
fi
