package astrocyte_test

import (
	"errors"
	"net"
	"sync"
	"testing"
	"time"

	"google.golang.org/grpc"
	"google.golang.org/grpc/codes"
	"google.golang.org/grpc/metadata"
	"google.golang.org/grpc/status"
	"google.golang.org/protobuf/proto"
	"google.golang.org/protobuf/types/known/durationpb"
	"google.golang.org/protobuf/types/known/emptypb"

	"astrocyte.example/sdk/astrocyte"
	astrocytev1 "astrocyte.example/sdk/gen/astrocyte/v1"
)

var errOutage = status.Error(codes.Unavailable, "down")

// answer is what the server does with one attempt: it sends the messages, then ends with err.
type answer struct {
	messages []proto.Message
	err      error
	hangs    bool
}

func replying(messages ...proto.Message) answer { return answer{messages: messages} }

var success = replying(&emptypb.Empty{})

type attempt struct {
	request  []byte
	headers  metadata.MD
	arrival  time.Time
	deadline time.Time
}

// faultyServer gives its answers in order to calls of any method, and then repeats the last.
type faultyServer struct {
	address string
	answers []answer
	lock    sync.Mutex
	seen    []attempt
}

func (server *faultyServer) handle(_ any, stream grpc.ServerStream) error {
	// Every field is unknown to Empty, which keeps them as bytes.
	var request emptypb.Empty
	if err := stream.RecvMsg(&request); err != nil {
		return err
	}
	headers, _ := metadata.FromIncomingContext(stream.Context())
	deadline, _ := stream.Context().Deadline()
	server.lock.Lock()
	next := server.answers[min(len(server.seen), len(server.answers)-1)]
	server.seen = append(server.seen, attempt{request.ProtoReflect().GetUnknown(), headers, time.Now(), deadline})
	server.lock.Unlock()

	stream.SendHeader(metadata.Pairs("x-request-id", "from-header"))
	for _, message := range next.messages {
		stream.SendMsg(message)
	}
	if next.hangs {
		<-stream.Context().Done()
		return stream.Context().Err()
	}
	return next.err
}

func (server *faultyServer) attempts() []attempt {
	server.lock.Lock()
	defer server.lock.Unlock()
	return server.seen
}

func (server *faultyServer) listen(t *testing.T) {
	listener, err := net.Listen("unix", server.address)
	if err != nil {
		t.Error(err)
		return
	}
	serving := grpc.NewServer(grpc.UnknownServiceHandler(server.handle))
	go serving.Serve(listener)
	t.Cleanup(serving.Stop)
}

func newServer(t *testing.T, answers ...answer) *faultyServer {
	t.Chdir(t.TempDir())
	// A relative path stays within the limit on a socket's length.
	return &faultyServer{address: "a 100%.sock", answers: answers}
}

func (server *faultyServer) connect(t *testing.T, options astrocyte.Options) *astrocyte.Client {
	client, err := astrocyte.Connect("unix:"+server.address, options)
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { client.Close() })
	return client
}

func start(t *testing.T, options astrocyte.Options, answers ...answer) (*astrocyte.Client, *faultyServer) {
	server := newServer(t, answers...)
	server.listen(t)
	return server.connect(t, options), server
}

func rateLimited(delay time.Duration) answer {
	refusal, _ := status.New(codes.ResourceExhausted, "slow down").WithDetails(&astrocytev1.ErrorDetail{
		Reason:     astrocytev1.ErrorReason_ERROR_REASON_RATE_LIMITED,
		Field:      "bank_id",
		RetryDelay: durationpb.New(delay),
		RequestId:  "from-detail",
	})
	return answer{err: refusal.Err()}
}

func failureOf(t *testing.T, err error, code codes.Code) *astrocyte.Error {
	t.Helper()
	failure, isTyped := errors.AsType[*astrocyte.Error](err)
	if !isTyped || failure.Code != code {
		t.Fatalf("got %#v, want an *Error with code %s", err, code)
	}
	return failure
}

func equal[Value comparable](t *testing.T, got, want Value) {
	t.Helper()
	if got != want {
		t.Fatalf("got %v, want %v", got, want)
	}
}
