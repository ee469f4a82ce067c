package plugin_test

import (
	"context"
	"errors"
	"fmt"
	"os"
	"strings"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"google.golang.org/grpc"
	"google.golang.org/grpc/codes"
	"google.golang.org/grpc/connectivity"
	"google.golang.org/grpc/credentials/insecure"
	healthv1 "google.golang.org/grpc/health/grpc_health_v1"
	"google.golang.org/grpc/status"
	"google.golang.org/protobuf/proto"

	pluginv1 "astrocyte.example/sdk/gen/astrocyte/plugin/v1"
	"astrocyte.example/sdk/plugin"
)

type reranker struct {
	pluginv1.UnimplementedRerankerServiceServer
	onCall func()
}

func (server reranker) Rerank(context.Context, *pluginv1.RerankRequest) (*pluginv1.RerankResponse, error) {
	server.onCall()
	return &pluginv1.RerankResponse{}, nil
}

func reranking(onCall func()) plugin.Plugin {
	return plugin.Plugin{Name: "test", Providers: []plugin.Provider{plugin.Reranker(reranker{onCall: onCall}, nil)}}
}

// serve returns a connection, and a function that stops the plugin and waits for Serve to return.
func serve(t *testing.T, served plugin.Plugin, options plugin.Options) (*grpc.ClientConn, func()) {
	ctx, cancel := context.WithCancel(t.Context())
	listening := make(chan string, 1)
	ended := make(chan error, 1)
	options.OnListening = func(address string) { listening <- address }
	go func() { ended <- plugin.Serve(ctx, served, options) }()
	stop := sync.OnceFunc(func() {
		cancel()
		if err := <-ended; err != nil {
			t.Error(err)
		}
	})
	var address string
	select {
	case address = <-listening:
	case err := <-ended:
		t.Fatal(err)
	}
	t.Cleanup(stop)
	connection, err := grpc.NewClient(address, grpc.WithTransportCredentials(insecure.NewCredentials()))
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { connection.Close() })
	return connection, stop
}

var loopback = plugin.Options{Address: "127.0.0.1:0"}

func rerank(t *testing.T, connection *grpc.ClientConn, query string) codes.Code {
	_, err := pluginv1.NewRerankerServiceClient(connection).Rerank(t.Context(), &pluginv1.RerankRequest{Query: query})
	return status.Code(err)
}

func TestTheHandshakeDeclaresEachProvider(t *testing.T) {
	served := reranking(nil)
	served.Version = "2.0"
	served.Limits = &pluginv1.Limits{MaxBatchItems: 8}
	served.Providers = append(served.Providers, plugin.VectorStore(pluginv1.UnimplementedVectorStoreServiceServer{}, plugin.AllFilters()))
	connection, _ := serve(t, served, loopback)
	got, err := pluginv1.NewProviderPluginClient(connection).Describe(t.Context(), &pluginv1.DescribeRequest{ProtocolVersions: []int32{2, 1}})
	want := &pluginv1.DescribeResponse{
		ProtocolVersion: 1, Name: "test", Version: "2.0", Limits: served.Limits,
		Reranker: &pluginv1.RerankerCapabilities{}, VectorStore: plugin.AllFilters(),
	}
	if !proto.Equal(got, want) {
		t.Fatalf("got %v, %v", got, err)
	}
}

func TestHealthFollowsThePluginsCheck(t *testing.T) {
	var isBroken atomic.Bool
	served := reranking(nil)
	served.Health = func(context.Context) error {
		if isBroken.Swap(true) {
			return errors.New("broken")
		}
		return nil
	}
	connection, _ := serve(t, served, loopback)
	for _, want := range []string{"SERVING", "NOT_SERVING"} {
		reply, err := healthv1.NewHealthClient(connection).Check(t.Context(), &healthv1.HealthCheckRequest{})
		if reply.GetStatus().String() != want {
			t.Fatalf("got %v, %v, want %s", reply, err, want)
		}
	}
}

func TestAPanicCostsOneCall(t *testing.T) {
	var hasPanicked atomic.Bool
	connection, _ := serve(t, reranking(func() {
		if !hasPanicked.Swap(true) {
			panic("a fault")
		}
	}), loopback)
	if first, second := rerank(t, connection, ""), rerank(t, connection, ""); first != codes.Internal || second != codes.OK {
		t.Fatalf("got %s, then %s", first, second)
	}
}

func TestRequestsMayBeAsLargeAsDeclared(t *testing.T) {
	served := reranking(func() {})
	served.Limits = &pluginv1.Limits{MaxRequestBytes: 6 << 20}
	connection, _ := serve(t, served, loopback)
	for size, want := range map[int]codes.Code{5 << 20: codes.OK, 7 << 20: codes.ResourceExhausted} {
		if got := rerank(t, connection, strings.Repeat("a", size)); got != want {
			t.Errorf("%d bytes: got %s", size, got)
		}
	}
}

func TestStoppingLetsARunningCallFinish(t *testing.T) {
	var connection *grpc.ClientConn
	var stop func()
	connection, stop = serve(t, reranking(func() {
		go stop()
		connection.WaitForStateChange(t.Context(), connectivity.Ready)
	}), loopback)
	if got := rerank(t, connection, ""); got != codes.OK {
		t.Fatalf("got %s", got)
	}
}

func TestStoppingDoesNotWaitForACallThatHangs(t *testing.T) {
	started := make(chan struct{})
	connection, stop := serve(t, reranking(func() {
		close(started)
		<-t.Context().Done()
	}), plugin.Options{Address: loopback.Address, GracePeriod: time.Millisecond})
	ended := make(chan codes.Code)
	go func() { ended <- rerank(t, connection, "") }()
	<-started
	stop()
	if got := <-ended; got != codes.Unavailable {
		t.Fatalf("got %s", got)
	}
}

func TestServeRefusesWhatItCannotServe(t *testing.T) {
	t.Chdir(t.TempDir())
	if err := os.WriteFile("notes", nil, 0o600); err != nil {
		t.Fatal(err)
	}
	valid := reranking(func() {})
	connection, _ := serve(t, valid, plugin.Options{Address: "unix:live"})
	doubled := plugin.Plugin{Name: "test", Providers: append(valid.Providers, valid.Providers...)}
	for _, example := range []struct {
		served  plugin.Plugin
		options plugin.Options
		problem string
	}{
		{plugin.Plugin{Name: "test"}, loopback, "at least one provider"},
		{plugin.Plugin{Name: "test", Providers: []plugin.Provider{plugin.Reranker(nil, nil)}}, loopback, "no server"},
		{doubled, loopback, "two providers"},
		{valid, plugin.Options{Address: "50051"}, "host:port"},
		{valid, plugin.Options{Address: "unix:live"}, "in use"},
		{valid, plugin.Options{Address: "unix:notes"}, "in use"},
		{valid, plugin.Options{Address: loopback.Address, TLS: &plugin.TLS{ClientCAFile: "ca.crt"}}, "needs both"},
	} {
		if err := plugin.Serve(t.Context(), example.served, example.options); !strings.Contains(fmt.Sprint(err), example.problem) {
			t.Errorf("got %v, want %q", err, example.problem)
		}
	}
	if got := rerank(t, connection, ""); got != codes.OK {
		t.Fatalf("the first plugin now gives %s", got)
	}
}
