#!/usr/bin/env bash
# Installs Helm and Compose for the tests. They only render files, and need no cluster or engine.
set -euo pipefail

bash "$(dirname "$0")/conda-environment.sh" deploy kubernetes-helm=4.2.0 docker-compose=5.5.1
