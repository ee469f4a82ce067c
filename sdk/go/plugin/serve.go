package plugin

import (
	"cmp"
	"context"
	"log/slog"
	"os"
	"os/signal"
	"syscall"
	"time"

	"google.golang.org/grpc"
	"google.golang.org/grpc/keepalive"
)

const (
	// DefaultGracePeriod ends before Docker and Kubernetes lose patience and kill the process.
	DefaultGracePeriod = 8 * time.Second
	// What the protocol takes a limit of zero to mean.
	defaultMaxRequestBytes = 4 << 20
	// By default grpc-go hangs up on a client that pings more than once in five minutes.
	shortestPingInterval = time.Second
)

// Options say where and how to serve.
type Options struct {
	// Address is host:port or unix:PATH. With port 0, the system chooses one.
	Address string
	// TLS turns on TLS. Without its ClientCAFile, whoever can connect can make any call.
	TLS *TLS
	// GracePeriod is how long running calls have once told to stop. Zero means [DefaultGracePeriod].
	GracePeriod time.Duration
	// OnListening is given the address, as a host would be configured with it. By default it is logged.
	OnListening func(address string)
}

// Serve serves a plugin until ctx ends or the process gets SIGTERM or SIGINT. It then lets running
// calls finish, and returns nil.
func Serve(ctx context.Context, plugin Plugin, options Options) error {
	security, err := options.TLS.credentials()
	if err != nil {
		return err
	}
	server := grpc.NewServer(
		grpc.Creds(security),
		grpc.MaxRecvMsgSize(cmp.Or(int(plugin.Limits.GetMaxRequestBytes()), defaultMaxRequestBytes)),
		grpc.KeepaliveEnforcementPolicy(keepalive.EnforcementPolicy{MinTime: shortestPingInterval, PermitWithoutStream: true}),
		grpc.UnaryInterceptor(recoverUnary),
		grpc.StreamInterceptor(recoverStream),
	)
	if err := plugin.Register(server); err != nil {
		return err
	}
	ctx, restoreSignals := signal.NotifyContext(ctx, syscall.SIGTERM, os.Interrupt)
	defer restoreSignals()
	listener, address, err := listen(options.Address)
	if err != nil {
		return err
	}
	served := make(chan error, 1)
	go func() { served <- server.Serve(listener) }()
	if options.OnListening != nil {
		options.OnListening(address)
	} else {
		slog.Info("The plugin is listening", "name", plugin.Name, "address", address)
	}

	select {
	case err := <-served:
		server.Stop()
		return err
	case <-ctx.Done():
	}
	// From here a second signal ends the process at once.
	restoreSignals()
	stop(server, cmp.Or(options.GracePeriod, DefaultGracePeriod))
	return nil
}

// stop cancels the calls that outlast the grace period, and does not wait for one that ignores that.
func stop(server *grpc.Server, gracePeriod time.Duration) {
	drained := make(chan struct{})
	go func() {
		server.GracefulStop()
		close(drained)
	}()
	select {
	case <-drained:
	case <-time.After(gracePeriod):
		// Stop can wait on a lock that GracefulStop holds until every handler has returned.
		go server.Stop()
	}
}
