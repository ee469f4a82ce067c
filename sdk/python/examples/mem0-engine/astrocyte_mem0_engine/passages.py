"""Mem0 makes one vector of a text, and a model reads only the start of a long one."""

import re

# About the 256 tokens that small sentence models read.
MAX_LENGTH = 1000
MIN_LENGTH = MAX_LENGTH // 2

_PASSAGE = re.compile(
    rf"\S.{{0,{MAX_LENGTH - 1}}}\Z"
    rf"|\S.{{{MIN_LENGTH},{MAX_LENGTH - 2}}}(?:[.!?](?=\s)|\n)"
    rf"|\S.{{{MIN_LENGTH},{MAX_LENGTH - 1}}}(?=\s)"
    rf"|\S.{{0,{MAX_LENGTH - 1}}}",
    re.DOTALL,
)


def split_passages(text: str) -> list[str]:
    """Cuts at the end of a sentence if it can, or else of a word."""
    return [passage.rstrip() for passage in _PASSAGE.findall(text)]
