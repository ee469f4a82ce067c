"""Serves an Astrocyte memory engine over Mem0."""

import argparse
import sys
from importlib.metadata import version
from pathlib import Path

from astrocyte_client.plugin import Plugin, ServerTls, serve_plugin

from .engine import CAPABILITIES, Engine
from .open_memory import open_memory, read_config

# Mem0 embeds one text at a time, and a call must end within the host's deadline.
MAX_BATCH_ITEMS = 16


def parse_arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(description=__doc__)
    add = parser.add_argument
    add("--config", type=Path, required=True, help="JSON: Mem0's embedder and vector_store")
    add("--data-dir", type=Path, default=Path(".mem0-engine"), help="(%(default)s)")
    add("--address", default="127.0.0.1:50051", help="host:port or unix:PATH (%(default)s)")
    add("--cert-file", help="with --key-file, turns on TLS")
    add("--key-file")
    add("--client-ca-file", help="turns on mTLS")
    options = parser.parse_args()

    tls_files = (options.cert_file, options.key_file, options.client_ca_file)
    if any(path is not None for path in tls_files) and not (options.cert_file and options.key_file):
        parser.error("TLS needs both --cert-file and --key-file")
    return options


def main() -> None:
    options = parse_arguments()
    tls = None
    if options.cert_file:
        tls = ServerTls(options.cert_file, options.key_file, options.client_ca_file)
    plugin = Plugin("mem0", version("astrocyte-mem0-engine"), max_batch_items=MAX_BATCH_ITEMS)
    try:
        memory, contents = open_memory(read_config(options.config), options.data_dir)
        plugin.add("engine", Engine(memory, contents), CAPABILITIES)
        serve_plugin(plugin, options.address, tls=tls)
    except (OSError, ValueError) as error:
        sys.exit(f"error: {error}")
