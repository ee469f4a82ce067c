// Package astrocyte is a client for the Astrocyte memory service.
//
// Its methods are the generated ones. Credentials, deadlines, retries, idempotency keys and typed
// errors are added underneath, so they apply to every call of both services.
package astrocyte

import (
	"context"
	"fmt"
	"net"
	"net/url"
	"time"

	"google.golang.org/grpc"
	"google.golang.org/grpc/backoff"

	astrocytev1 "astrocyte.example/sdk/gen/astrocyte/v1"
	"astrocyte.example/sdk/internal/transport"
)

const (
	// The most that the server reads.
	maxRequestBytes = 10 << 20
	// A thousand hits, each with its passage and 16 KiB of metadata, are far past gRPC's 4 MiB.
	maxReplyBytes = 64 << 20
	// gRPC's own default, which setting a backoff would otherwise replace.
	connectTimeout = 20 * time.Second
)

// Client makes the calls of MemoryService. It is safe for concurrent use. Its errors are *[Error].
type Client struct {
	astrocytev1.MemoryServiceClient
	// Admin makes the calls of AdminService, over the same connection.
	Admin astrocytev1.AdminServiceClient

	connection *grpc.ClientConn
}

// Connect returns a client for the server at host:port or unix:PATH. It checks the options and
// reads the certificates; the connection is made by the first call, and made again as needed.
func Connect(address string, options Options) (*Client, error) {
	connection, err := dial(address, options)
	if err != nil {
		return nil, fmt.Errorf("astrocyte: %w", err)
	}
	return &Client{
		MemoryServiceClient: astrocytev1.NewMemoryServiceClient(connection),
		Admin:               astrocytev1.NewAdminServiceClient(connection),
		connection:          connection,
	}, nil
}

// Close ends the connection, and any calls on it.
func (client *Client) Close() error {
	return client.connection.Close()
}

func dial(text string, options Options) (*grpc.ClientConn, error) {
	address, err := transport.ParseAddress(text)
	if err != nil {
		return nil, err
	}
	security, err := options.transportCredentials()
	if err != nil {
		return nil, err
	}
	calls, err := newCaller(address, options)
	if err != nil {
		return nil, err
	}
	// Calls fail at once between attempts to connect, so those must keep pace with the retries.
	reconnection := backoff.DefaultConfig
	reconnection.BaseDelay = firstBackoff
	reconnection.MaxDelay = longestBackoff
	dialOptions := []grpc.DialOption{
		grpc.WithTransportCredentials(security),
		grpc.WithConnectParams(grpc.ConnectParams{Backoff: reconnection, MinConnectTimeout: connectTimeout}),
		// A service config from DNS could add retries of calls that are not safe to repeat.
		grpc.WithDisableServiceConfig(),
		grpc.WithDefaultCallOptions(grpc.MaxCallRecvMsgSize(maxReplyBytes)),
		grpc.WithChainUnaryInterceptor(calls.unary),
		grpc.WithChainStreamInterceptor(calls.stream),
	}
	target := "dns:///" + url.PathEscape(address.Location)
	if address.Network == "unix" {
		// gRPC's own unix scheme reads the path as a URL, which not every path is.
		target = "passthrough:///localhost"
		dialOptions = append(dialOptions, grpc.WithContextDialer(func(ctx context.Context, _ string) (net.Conn, error) {
			return new(net.Dialer).DialContext(ctx, address.Network, address.Location)
		}))
	}
	return grpc.NewClient(target, append(dialOptions, options.DialOptions...)...)
}
