"""Serves providers to an Astrocyte server. The protocol is in `astrocyte_client.gen.plugin.v1`."""

from ._definition import Kind, Plugin
from ._server import PluginServer, ServerTls, serve_plugin, start_plugin

__all__ = ["Kind", "Plugin", "PluginServer", "ServerTls", "serve_plugin", "start_plugin"]
