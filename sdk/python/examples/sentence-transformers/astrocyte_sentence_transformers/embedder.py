"""The protocol's EmbedderService."""

import grpc

from astrocyte_client.gen.plugin.v1 import embedder_pb2 as protocol
from astrocyte_client.gen.plugin.v1.embedder_pb2_grpc import EmbedderServiceServicer
from astrocyte_client.gen.plugin.v1.index_pb2 import EmbeddingModel, Vector

from .model import Model
from .turns import Turns


class Embedder(EmbedderServiceServicer):
    def __init__(self, model: Model) -> None:
        self._model = model
        self._turns = Turns()
        self.capabilities = protocol.EmbedderCapabilities(
            count_tokens=True, token_vectors=model.has_token_vectors
        )

    def LoadModel(
        self, request: protocol.LoadModelRequest, context: grpc.ServicerContext
    ) -> protocol.LoadModelResponse:
        model = self._model
        return protocol.LoadModelResponse(
            model=EmbeddingModel(
                id=model.id, dimensions=model.dimensions, max_tokens=model.max_tokens
            )
        )

    def Embed(
        self, request: protocol.EmbedRequest, context: grpc.ServicerContext
    ) -> protocol.EmbedResponse:
        is_query = request.purpose == protocol.EMBEDDING_PURPOSE_QUERY
        embed = self._model.embed_queries if is_query else self._model.embed_documents
        vectors = self._turns.run(embed, request.texts, context, is_urgent=is_query)
        return protocol.EmbedResponse(
            vectors=[Vector(values=values) for values in vectors], model_id=self._model.id
        )

    def CountTokens(
        self, request: protocol.CountTokensRequest, context: grpc.ServicerContext
    ) -> protocol.CountTokensResponse:
        return protocol.CountTokensResponse(counts=self._model.count_tokens(list(request.texts)))

    def EmbedTokens(
        self, request: protocol.EmbedTokensRequest, context: grpc.ServicerContext
    ) -> protocol.EmbedTokensResponse:
        if not self._model.has_token_vectors:
            context.abort(
                grpc.StatusCode.FAILED_PRECONDITION,
                "the model's embedding is not the mean of its tokens' vectors",
            )
        with self._turns.take(is_urgent=True):
            embedded = self._model.embed_tokens(request.text)
        return protocol.EmbedTokensResponse(
            tokens=[
                protocol.TokenVector(word=word, vector=Vector(values=values))
                for word, values in embedded.tokens
            ],
            pooled=Vector(values=embedded.pooled),
            model_id=self._model.id,
        )
