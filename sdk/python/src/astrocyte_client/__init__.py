"""Clients for the Astrocyte memory service."""
