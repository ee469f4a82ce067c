#!/usr/bin/env bash
# Installs PostgreSQL with pgvector for the tests.
set -euo pipefail

bash "$(dirname "$0")/conda-environment.sh" postgres postgresql=18.6 pgvector=0.8.1
