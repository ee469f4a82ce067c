"""The protocol's RerankerService, over a cross-encoder."""

import grpc
import torch
from sentence_transformers import CrossEncoder

from astrocyte_client.gen.plugin.v1.reranker_pb2 import RerankRequest, RerankResponse
from astrocyte_client.gen.plugin.v1.reranker_pb2_grpc import RerankerServiceServicer

from .turns import Turns


class Reranker(RerankerServiceServicer):
    def __init__(self, name: str, device: str | None) -> None:
        self._model = CrossEncoder(name, device=device)
        if self._model.num_labels != 1:
            raise ValueError(f"{name} gives {self._model.num_labels} scores for a text, not one")
        self._turns = Turns()

    def Rerank(self, request: RerankRequest, context: grpc.ServicerContext) -> RerankResponse:
        def score(texts: list[str]) -> list[float]:
            pairs = [(request.query, text) for text in texts]
            # The protocol wants logits, and many models are set to apply a sigmoid.
            logits = self._model.predict(pairs, activation_fn=torch.nn.Identity())
            return [float(logit) for logit in logits]

        return RerankResponse(scores=self._turns.run(score, request.texts, context, is_urgent=True))
