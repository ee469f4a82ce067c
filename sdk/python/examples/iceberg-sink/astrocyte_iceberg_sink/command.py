"""Serves an Astrocyte export sink that appends events to an Apache Iceberg table."""

import argparse
import sys
from importlib.metadata import version

from pyiceberg.catalog import load_catalog

from astrocyte_client.plugin import Plugin, ServerTls, serve_plugin

from .sink import IcebergSink
from .table import open_table

# Far more than an event with its content. One that fits no request would hold up its bank.
MAX_REQUEST_BYTES = 32 * 1024 * 1024


def parse_property(text: str) -> tuple[str, str]:
    key, separator, value = text.partition("=")
    if not (key and separator):
        raise argparse.ArgumentTypeError("must be KEY=VALUE")
    return key, value


def parse_arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(description=__doc__)
    add = parser.add_argument
    add("--catalog", default="default", help="its name in pyiceberg's settings (%(default)s)")
    add(
        "--property",
        type=parse_property,
        action="append",
        default=[],
        metavar="KEY=VALUE",
        help="a setting of the catalog, such as uri or warehouse",
    )
    add("--table", default="astrocyte.events", help="NAMESPACE.TABLE (%(default)s)")
    add("--address", default="127.0.0.1:50051", help="host:port or unix:PATH (%(default)s)")
    add("--cert-file", help="with --key-file, turns on TLS")
    add("--key-file")
    add("--client-ca-file", help="turns on mTLS")
    options = parser.parse_args()

    if "." not in options.table or not all(options.table.split(".")):
        parser.error("--table must be NAMESPACE.TABLE")
    tls_files = (options.cert_file, options.key_file, options.client_ca_file)
    if any(path is not None for path in tls_files) and not (options.cert_file and options.key_file):
        parser.error("TLS needs both --cert-file and --key-file")
    return options


def main() -> None:
    options = parse_arguments()
    tls = None
    if options.cert_file:
        tls = ServerTls(options.cert_file, options.key_file, options.client_ca_file)
    try:
        table = open_table(load_catalog(options.catalog, **dict(options.property)), options.table)
    except Exception as error:
        # Each kind of catalog has errors of its own.
        sys.exit(f"error: {options.table} in the catalog {options.catalog} cannot be used: {error}")

    own_version = version("astrocyte-iceberg-sink")
    plugin = Plugin("iceberg", own_version, max_request_bytes=MAX_REQUEST_BYTES)
    plugin.add("export_sink", IcebergSink(table))
    try:
        serve_plugin(plugin, options.address, tls=tls)
    except (OSError, ValueError) as error:
        sys.exit(f"error: {error}")
