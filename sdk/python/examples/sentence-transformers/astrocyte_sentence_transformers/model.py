"""An embedding model, with its prompts and its identity."""

import hashlib
import json
from dataclasses import dataclass
from pathlib import Path

import torch
from sentence_transformers import SentenceTransformer
from tokenizers import Tokenizer
from transformers import BatchEncoding

# The names under which models publish their prompt for documents.
DOCUMENT_PROMPT_NAMES = ("document", "passage", "corpus")

# Leaves room for the digest in the protocol's 255 characters.
MAX_NAME_LENGTH = 200

# Capitals, accents and spaces show up any preprocessing that the tokenizer alone would not do.
PROBE = " Where does Zoë  live? "

# Allows for the rounding of half-precision models.
SAME_DIRECTION = 0.999


@dataclass(frozen=True)
class EmbeddedTokens:
    tokens: list[tuple[str, list[float]]]
    """Each token's whole word, and its vector."""
    pooled: list[float]


class Model:
    """Only `count_tokens` may be called while another thread uses the model."""

    def __init__(
        self, name: str, device: str | None, query_prompt: str | None, document_prompt: str | None
    ) -> None:
        self._model = SentenceTransformer(name, device=device)
        prompts = self._model.prompts
        fallback = prompts.get(self._model.default_prompt_name) or ""
        if query_prompt is None:
            query_prompt = prompts.get("query") or fallback
        if document_prompt is None:
            document_prompt = next(filter(None, map(prompts.get, DOCUMENT_PROMPT_NAMES)), fallback)
        self._query_prompt: str = query_prompt
        self._document_prompt: str = document_prompt

        backend = getattr(self._model.tokenizer, "backend_tokenizer", None)
        if backend is None:
            raise ValueError(f"{name} is not a transformer with a fast tokenizer")
        # The model sets truncation on its own tokenizer at each call, so counting needs a copy.
        self._counter = Tokenizer.from_str(backend.to_str())
        self._counter.no_truncation()
        self._counter.no_padding()

        self.id = f"{Path(name).name[:MAX_NAME_LENGTH]}@{self._digest()}"
        self.dimensions = len(self.embed_documents([PROBE])[0])
        reserved = len(self._counter.encode(document_prompt).ids)
        self.max_tokens: int = self._model.max_seq_length - reserved
        self.has_token_vectors = self._is_mean_of_tokens()

    def embed_queries(self, texts: list[str]) -> list[list[float]]:
        vectors = self._model.encode_query(texts, prompt=self._query_prompt)
        return [vector.tolist() for vector in vectors]

    def embed_documents(self, texts: list[str]) -> list[list[float]]:
        vectors = self._model.encode_document(texts, prompt=self._document_prompt)
        return [vector.tolist() for vector in vectors]

    def count_tokens(self, texts: list[str]) -> list[int]:
        return [len(each) for each in self._counter.encode_batch(texts, add_special_tokens=False)]

    def embed_tokens(self, text: str) -> EmbeddedTokens:
        """Leaves out special tokens, and those of the prompt."""
        output, encoding = self._run_query(text)
        prompted = self._query_prompt + text
        tokens = []
        for index, vector in enumerate(output["token_embeddings"].tolist()):
            word_index = encoding.token_to_word(index)
            if word_index is None:
                continue
            start, end = encoding.word_to_chars(word_index)
            word = prompted[max(start, len(self._query_prompt)) : end].strip()
            if word:
                tokens.append((word, vector))
        # A query has room for more than `max_tokens` when its prompt is the shorter one.
        return EmbeddedTokens(tokens[: self.max_tokens], output["sentence_embedding"].tolist())

    def _run_query(self, text: str) -> tuple[dict[str, torch.Tensor], BatchEncoding]:
        [output] = self._model.encode_query([text], prompt=self._query_prompt, output_value=None)
        encoding = self._model.tokenizer(
            self._query_prompt + text, truncation=True, max_length=self._model.max_seq_length
        )
        return output, encoding

    def _is_mean_of_tokens(self) -> bool:
        """Tries it, since a layer after the pooling matters as much as the pooling itself."""
        output, encoding = self._run_query(PROBE)
        mean = output["token_embeddings"].float().mean(dim=0)
        pooled = output["sentence_embedding"].float()
        return (
            output["input_ids"].tolist() == encoding["input_ids"]
            and mean.shape == pooled.shape
            and bool(torch.cosine_similarity(mean, pooled, dim=0) > SAME_DIRECTION)
        )

    def _digest(self) -> str:
        """Covers what decides a vector, since a name can be given to new weights."""
        settings = [
            self._query_prompt,
            self._document_prompt,
            self._model.max_seq_length,
            sorted(self._counter.get_vocab().items()),
            [getattr(module, "pooling_mode", None) for module in self._model],
            [getattr(module, "include_prompt", None) for module in self._model],
        ]
        digest = hashlib.sha256(json.dumps(settings).encode())
        for weights in self._model.parameters():
            digest.update(weights.detach().cpu().float().numpy().tobytes())
        return digest.hexdigest()[:16]
