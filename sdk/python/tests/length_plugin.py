"""A reranker that prefers long texts. As a program, it takes an address and ServerTls's files."""

import signal
import sys
import threading

import grpc

from astrocyte_client.gen.plugin.v1.reranker_pb2 import RerankRequest, RerankResponse
from astrocyte_client.gen.plugin.v1.reranker_pb2_grpc import RerankerServiceServicer
from astrocyte_client.plugin import Plugin, ServerTls, serve_plugin


class LengthReranker(RerankerServiceServicer):
    def Rerank(self, request: RerankRequest, context: grpc.ServicerContext) -> RerankResponse:
        if request.query == "hold":
            print("holding", flush=True)
            sys.stdin.readline()
        if request.query == "signal this thread":
            signal.pthread_kill(threading.get_ident(), signal.SIGTERM)
        return RerankResponse(scores=[len(text) for text in request.texts])


if __name__ == "__main__":
    address, *files = sys.argv[1:]
    plugin = Plugin("length", "1.0")
    plugin.add("reranker", LengthReranker())
    serve_plugin(plugin, address, tls=ServerTls(*files) if files else None)
