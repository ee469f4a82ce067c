package plugin

import (
	"cmp"

	"google.golang.org/grpc"

	pluginv1 "astrocyte.example/sdk/gen/astrocyte/plugin/v1"
)

// Provider is a service together with its part of the handshake. There is a function below for each
// kind, in which nil capabilities mean that it has no optional ones.
type Provider struct {
	service  *grpc.ServiceDesc
	server   any
	declares *pluginv1.DescribeResponse
}

// present makes sure of a message, since a kind is declared by its field being there.
func present[Capabilities any](capabilities *Capabilities) *Capabilities {
	return cmp.Or(capabilities, new(Capabilities))
}

// Embedder is a provider that turns text into vectors.
func Embedder(server pluginv1.EmbedderServiceServer, capabilities *pluginv1.EmbedderCapabilities) Provider {
	declares := &pluginv1.DescribeResponse{Embedder: present(capabilities)}
	return Provider{&pluginv1.EmbedderService_ServiceDesc, server, declares}
}

// LLM is a provider that writes answers.
func LLM(server pluginv1.LlmServiceServer, capabilities *pluginv1.LlmCapabilities) Provider {
	declares := &pluginv1.DescribeResponse{Llm: present(capabilities)}
	return Provider{&pluginv1.LlmService_ServiceDesc, server, declares}
}

// Reranker is a provider that judges passages against a query.
func Reranker(server pluginv1.RerankerServiceServer, capabilities *pluginv1.RerankerCapabilities) Provider {
	declares := &pluginv1.DescribeResponse{Reranker: present(capabilities)}
	return Provider{&pluginv1.RerankerService_ServiceDesc, server, declares}
}

// VectorStore is a provider that finds entries by meaning.
func VectorStore(server pluginv1.VectorStoreServiceServer, capabilities *pluginv1.IndexCapabilities) Provider {
	declares := &pluginv1.DescribeResponse{VectorStore: present(capabilities)}
	return Provider{&pluginv1.VectorStoreService_ServiceDesc, server, declares}
}

// DocumentStore is a provider that finds entries by keyword.
func DocumentStore(server pluginv1.DocumentStoreServiceServer, capabilities *pluginv1.IndexCapabilities) Provider {
	declares := &pluginv1.DescribeResponse{DocumentStore: present(capabilities)}
	return Provider{&pluginv1.DocumentStoreService_ServiceDesc, server, declares}
}

// GraphStore is a provider that finds entries by their links.
func GraphStore(server pluginv1.GraphStoreServiceServer, capabilities *pluginv1.IndexCapabilities) Provider {
	declares := &pluginv1.DescribeResponse{GraphStore: present(capabilities)}
	return Provider{&pluginv1.GraphStoreService_ServiceDesc, server, declares}
}

// Engine is a provider that takes over retain, recall and forget.
func Engine(server pluginv1.EngineServiceServer, capabilities *pluginv1.EngineCapabilities) Provider {
	declares := &pluginv1.DescribeResponse{Engine: present(capabilities)}
	return Provider{&pluginv1.EngineService_ServiceDesc, server, declares}
}

// ExportSink is a provider that receives events.
func ExportSink(server pluginv1.ExportSinkServiceServer, capabilities *pluginv1.ExportSinkCapabilities) Provider {
	declares := &pluginv1.DescribeResponse{ExportSink: present(capabilities)}
	return Provider{&pluginv1.ExportSinkService_ServiceDesc, server, declares}
}

// AccessPolicy is a provider that decides who may do what.
func AccessPolicy(server pluginv1.AccessPolicyServiceServer, capabilities *pluginv1.AccessPolicyCapabilities) Provider {
	declares := &pluginv1.DescribeResponse{AccessPolicy: present(capabilities)}
	return Provider{&pluginv1.AccessPolicyService_ServiceDesc, server, declares}
}

// OutboundTransport is a provider that says how the host makes HTTP requests.
func OutboundTransport(server pluginv1.OutboundTransportServiceServer, capabilities *pluginv1.OutboundTransportCapabilities) Provider {
	declares := &pluginv1.DescribeResponse{OutboundTransport: present(capabilities)}
	return Provider{&pluginv1.OutboundTransportService_ServiceDesc, server, declares}
}
