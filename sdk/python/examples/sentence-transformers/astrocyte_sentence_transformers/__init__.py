"""An Astrocyte plugin over sentence-transformers models."""
