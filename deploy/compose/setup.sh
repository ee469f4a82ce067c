#!/bin/sh
# Writes .env with new passwords, and makes the folder for the certificates.
set -eu
cd "$(dirname "$0")"
umask 077

if [ "$(id -u)" -eq 0 ]; then
  # The containers must not run as root, so the image's own user gets the keys.
  run_as=10001:10001
else
  run_as=$(id -u):$(id -g)
fi
if [ ! -d certs ]; then
  mkdir certs
  chown "$run_as" certs
fi

# The stores keep the passwords of their first start.
if [ -e .env ]; then
  echo "Keeping the passwords in .env." >&2
  exit 0
fi

password() {
  od -An -N24 -tx1 /dev/urandom | tr -d ' \n'
}

cat >.env <<END
RUN_AS=$run_as
POSTGRES_PASSWORD=$(password)
QDRANT_API_KEY=$(password)
NEO4J_PASSWORD=$(password)
END
echo "Wrote .env." >&2
