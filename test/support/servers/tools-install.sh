#!/usr/bin/env bash
# Installs grpcurl and OPA for the tests.
set -euo pipefail

bash "$(dirname "$0")/conda-environment.sh" tools grpcurl=1.9.3 opa=1.17.0
