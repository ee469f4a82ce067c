"""Exports a cross-encoder to a folder that `reranker_provider: local` reads.

Usage: python export-cross-encoder.py MODEL FOLDER
Needs the packages sentence-transformers, onnx and onnxruntime.
"""

import os
import sys
from pathlib import Path

os.environ["ORT_DISABLE_TELEMETRY"] = "1"

import onnx
import torch
from onnxruntime.quantization import QuantType, quantize_dynamic
from transformers import AutoModelForSequenceClassification, AutoTokenizer

# ONNX Runtime 1.17 reads up to opset 20 and IR version 9.
OPSET = 17
IR_VERSION = 8


class Logits(torch.nn.Module):
    """The exporter passes inputs by position, and models differ in their order."""

    def __init__(self, model: torch.nn.Module, names: list[str]) -> None:
        super().__init__()
        self.model = model
        self.names = names

    def forward(self, *inputs: torch.Tensor) -> torch.Tensor:
        return self.model(**dict(zip(self.names, inputs, strict=True))).logits


def export(name: str, folder: Path) -> None:
    tokenizer = AutoTokenizer.from_pretrained(name)
    tokenizer.save_pretrained(folder)
    model = AutoModelForSequenceClassification.from_pretrained(name, attn_implementation="eager")
    sample = tokenizer("A question", "A passage that answers it", return_tensors="pt")
    names = list(sample)
    full = folder / "model.onnx"
    torch.onnx.export(
        Logits(model, names).eval(),
        tuple(sample.values()),
        full,
        input_names=names,
        output_names=["logits"],
        dynamic_axes={name: {0: "batch", 1: "tokens"} for name in names},
        opset_version=OPSET,
        dynamo=False,
    )
    graph = onnx.load(full)
    graph.ir_version = IR_VERSION
    onnx.save(graph, full)
    # Seven-bit weights cannot overflow on x86 processors that lack VNNI.
    quantize_dynamic(
        full,
        folder / "model_quantized.onnx",
        weight_type=QuantType.QInt8,
        per_channel=True,
        reduce_range=True,
    )


if __name__ == "__main__":
    if len(sys.argv) != 3:
        sys.exit(__doc__)
    export(sys.argv[1], Path(sys.argv[2]))
