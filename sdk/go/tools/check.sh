#!/usr/bin/env bash
# Formatting, go vet and the unit tests of every Go module.
set -euo pipefail
cd "$(dirname "$0")/.."

unformatted=$(gofmt -l .)
if [ -n "$unformatted" ]; then
  printf 'These files need `gofmt -w`:\n%s\n' "$unformatted" >&2
  exit 1
fi
for module in . examples/boltstore tools; do
  tools/go.sh -C "$module" vet ./...
  tools/go.sh -C "$module" test -vet=off ./...
done
