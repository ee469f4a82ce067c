"""Serves an Astrocyte embedder and reranker over sentence-transformers models."""

import argparse
import sys
from importlib.metadata import version

from astrocyte_client.plugin import Plugin, ServerTls, serve_plugin

# Few enough long texts for a CPU to finish within the host's deadline.
MAX_BATCH_ITEMS = 32


def parse_arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(description=__doc__)
    add = parser.add_argument
    add("--address", default="127.0.0.1:50051", help="host:port or unix:PATH (%(default)s)")
    model_help = "a name on the Hugging Face hub, a folder, or none (%(default)s)"
    add("--embedder", default="sentence-transformers/all-MiniLM-L6-v2", help=model_help)
    add("--reranker", default="cross-encoder/ms-marco-MiniLM-L6-v2", help=model_help)
    add("--query-prompt", help="put before each query (the model's own)")
    add("--document-prompt", help="put before each document (the model's own)")
    add("--device", help="such as cpu or cuda (the best there is)")
    add("--cert-file", help="with --key-file, turns on TLS")
    add("--key-file")
    add("--client-ca-file", help="turns on mTLS")
    options = parser.parse_args()

    has_prompt = options.query_prompt is not None or options.document_prompt is not None
    if options.embedder == "none" and options.reranker == "none":
        parser.error("--embedder and --reranker cannot both be none")
    if options.embedder == "none" and has_prompt:
        parser.error("a prompt needs an embedder")
    tls_files = (options.cert_file, options.key_file, options.client_ca_file)
    if any(path is not None for path in tls_files) and not (options.cert_file and options.key_file):
        parser.error("TLS needs both --cert-file and --key-file")
    return options


def load_plugin(options: argparse.Namespace) -> Plugin:
    # Importing torch takes seconds, which --help and a mistyped flag should not wait for.
    from .embedder import Embedder
    from .model import Model
    from .reranker import Reranker

    own_version = version("astrocyte-sentence-transformers")
    plugin = Plugin("sentence-transformers", own_version, max_batch_items=MAX_BATCH_ITEMS)
    if options.embedder != "none":
        model = Model(
            options.embedder, options.device, options.query_prompt, options.document_prompt
        )
        embedder = Embedder(model)
        plugin.add("embedder", embedder, embedder.capabilities)
    if options.reranker != "none":
        plugin.add("reranker", Reranker(options.reranker, options.device))
    return plugin


def main() -> None:
    options = parse_arguments()
    tls = None
    if options.cert_file:
        tls = ServerTls(options.cert_file, options.key_file, options.client_ca_file)
    try:
        serve_plugin(load_plugin(options), options.address, tls=tls)
    except (OSError, ValueError) as error:
        sys.exit(f"error: {error}")
