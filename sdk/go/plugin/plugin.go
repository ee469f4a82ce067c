// Package plugin serves providers to an Astrocyte server. It fills in the handshake and the health
// service, so that a plugin has only the calls of its own kinds to write.
package plugin

import (
	"context"
	"errors"
	"fmt"
	"log/slog"

	"google.golang.org/grpc"
	"google.golang.org/grpc/codes"
	healthv1 "google.golang.org/grpc/health/grpc_health_v1"
	"google.golang.org/grpc/status"
	"google.golang.org/protobuf/proto"

	pluginv1 "astrocyte.example/sdk/gen/astrocyte/plugin/v1"
)

// ProtocolVersion is the version of the plugin protocol that this package speaks.
const ProtocolVersion = 1

// Plugin is what one process offers.
type Plugin struct {
	// Name and Version are shown to operators. Name is required.
	Name, Version string
	// Providers has at least one, and at most one of each kind.
	Providers []Provider
	// Limits is how much the plugin takes in one call. Nil means the protocol's defaults.
	Limits *pluginv1.Limits
	// Health, if set, is asked at each health check. An error is logged, and means not serving.
	Health func(context.Context) error
}

// Register adds the plugin's services to a gRPC server of the caller's own. [Serve] calls it.
func (plugin Plugin) Register(server grpc.ServiceRegistrar) error {
	description, err := plugin.describe()
	if err != nil {
		return err
	}
	pluginv1.RegisterProviderPluginServer(server, handshake{description: description})
	healthv1.RegisterHealthServer(server, health{check: plugin.Health})
	for _, provider := range plugin.Providers {
		server.RegisterService(provider.service, provider.server)
	}
	return nil
}

func (plugin Plugin) describe() (*pluginv1.DescribeResponse, error) {
	if plugin.Name == "" || len(plugin.Providers) == 0 {
		return nil, errors.New("a plugin needs a name and at least one provider")
	}
	if plugin.Limits.GetMaxBatchItems() < 0 || plugin.Limits.GetMaxRequestBytes() < 0 {
		return nil, errors.New("a plugin's limits must not be negative")
	}
	// With one version to speak, the answer is the same whether or not the host speaks it.
	description := &pluginv1.DescribeResponse{
		ProtocolVersion: ProtocolVersion,
		Name:            plugin.Name,
		Version:         plugin.Version,
		Limits:          plugin.Limits,
	}
	isTaken := map[*grpc.ServiceDesc]bool{}
	for index, provider := range plugin.Providers {
		if provider.server == nil {
			return nil, fmt.Errorf("provider %d has no server", index)
		}
		if isTaken[provider.service] {
			return nil, fmt.Errorf("two providers serve %s", provider.service.ServiceName)
		}
		isTaken[provider.service] = true
		proto.Merge(description, provider.declares)
	}
	return description, nil
}

type handshake struct {
	pluginv1.UnimplementedProviderPluginServer
	description *pluginv1.DescribeResponse
}

func (service handshake) Describe(context.Context, *pluginv1.DescribeRequest) (*pluginv1.DescribeResponse, error) {
	return service.description, nil
}

type health struct {
	healthv1.UnimplementedHealthServer
	check func(context.Context) error
}

func (service health) Check(ctx context.Context, request *healthv1.HealthCheckRequest) (*healthv1.HealthCheckResponse, error) {
	if request.GetService() != "" {
		return nil, status.Error(codes.NotFound, "health is kept only for the empty service name")
	}
	if service.check != nil {
		if err := service.check(ctx); err != nil {
			slog.WarnContext(ctx, "The plugin is unhealthy", "error", err)
			return &healthv1.HealthCheckResponse{Status: healthv1.HealthCheckResponse_NOT_SERVING}, nil
		}
	}
	return &healthv1.HealthCheckResponse{Status: healthv1.HealthCheckResponse_SERVING}, nil
}
