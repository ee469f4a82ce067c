"""An Astrocyte memory engine over Mem0."""
