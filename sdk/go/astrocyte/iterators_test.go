package astrocyte_test

import (
	"context"
	"sync"
	"testing"

	"google.golang.org/grpc"
	"google.golang.org/grpc/codes"
	"google.golang.org/protobuf/proto"

	"astrocyte.example/sdk/astrocyte"
	astrocytev1 "astrocyte.example/sdk/gen/astrocyte/v1"
)

func delta(text string) proto.Message {
	return &astrocytev1.StreamReflectResponse{Event: &astrocytev1.StreamReflectResponse_Delta{Delta: text}}
}

func reflectOn(t *testing.T, client *astrocyte.Client) (text string, last error) {
	for event, err := range astrocyte.Stream(t.Context(), client.StreamReflect, &astrocytev1.ReflectRequest{Query: "why"}) {
		text += event.GetDelta()
		last = err
	}
	return text, last
}

func TestAStreamIsRetriedBeforeItsFirstMessage(t *testing.T) {
	client, server := start(t, astrocyte.Options{}, answer{err: errOutage}, replying(delta("a"), delta("b")))
	text, err := reflectOn(t, client)
	equal(t, err, nil)
	equal(t, text, "ab")
	equal(t, string(server.attempts()[1].request), string(server.attempts()[0].request))
}

func TestAStreamIsNotRetriedAfterItsFirstMessage(t *testing.T) {
	client, server := start(t, astrocyte.Options{}, answer{messages: []proto.Message{delta("a")}, err: errOutage})
	text, err := reflectOn(t, client)
	failureOf(t, err, codes.Unavailable)
	equal(t, text, "a")
	equal(t, len(server.attempts()), 1)
}

func TestAStreamOutlastsAServerThatIsNotUpYet(t *testing.T) {
	server := newServer(t, replying(delta("a")))
	comeUp := sync.OnceFunc(func() { server.listen(t) })
	afterFirstAttempt := grpc.WithChainStreamInterceptor(func(ctx context.Context, description *grpc.StreamDesc, connection *grpc.ClientConn, method string, open grpc.Streamer, options ...grpc.CallOption) (grpc.ClientStream, error) {
		defer comeUp()
		return open(ctx, description, connection, method, options...)
	})
	client := server.connect(t, astrocyte.Options{MaxAttempts: 10, DialOptions: []grpc.DialOption{afterFirstAttempt}})
	text, err := reflectOn(t, client)
	equal(t, err, nil)
	equal(t, text, "a")
}

func TestLeavingAStreamCancelsIt(t *testing.T) {
	var opened context.Context
	watch := grpc.WithChainStreamInterceptor(func(ctx context.Context, description *grpc.StreamDesc, connection *grpc.ClientConn, method string, open grpc.Streamer, options ...grpc.CallOption) (grpc.ClientStream, error) {
		opened = ctx
		return open(ctx, description, connection, method, options...)
	})
	client, _ := start(t, astrocyte.Options{DialOptions: []grpc.DialOption{watch}}, answer{messages: []proto.Message{delta("a")}, hangs: true})
	for range astrocyte.Stream(t.Context(), client.StreamReflect, &astrocytev1.ReflectRequest{}) {
		break
	}
	equal(t, opened.Err(), context.Canceled)
}

func page(token string, texts ...string) answer {
	reply := &astrocytev1.ListMemoriesResponse{NextPageToken: token}
	for _, text := range texts {
		reply.Memories = append(reply.Memories, &astrocytev1.Memory{Text: text})
	}
	return replying(reply)
}

func TestMemoriesFollowsPagesAndLeavesTheRequestAlone(t *testing.T) {
	client, server := start(t, astrocyte.Options{}, page("2", "a", "b"), page("3"), page("", "c"))
	request := &astrocytev1.ListMemoriesRequest{BankId: "bank"}
	var texts string
	for memory, err := range client.Memories(t.Context(), request) {
		equal(t, err, nil)
		texts += memory.Text
	}
	equal(t, texts, "abc")
	equal(t, request.PageToken, "")
	var last astrocytev1.ListMemoriesRequest
	equal(t, proto.Unmarshal(server.attempts()[2].request, &last), nil)
	equal(t, last.BankId+last.PageToken, "bank3")
}

func TestPagesOfAnAdminCallAreFetchedOnlyWhenReached(t *testing.T) {
	client, server := start(t, astrocyte.Options{}, replying(&astrocytev1.ListBanksResponse{NextPageToken: "2"}))
	for range astrocyte.Pages(t.Context(), client.Admin.ListBanks, nil) {
		break
	}
	equal(t, len(server.attempts()), 1)
}

func TestPagesEndWithAnErrorWhenTheyDoNotAdvance(t *testing.T) {
	client, server := start(t, astrocyte.Options{}, page("same", "a"))
	var last error
	for _, err := range client.Memories(t.Context(), nil) {
		last = err
	}
	equal(t, last != nil, true)
	equal(t, len(server.attempts()), 2)
}
