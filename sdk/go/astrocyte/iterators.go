package astrocyte

import (
	"context"
	"errors"
	"fmt"
	"io"
	"iter"

	"google.golang.org/grpc"
	"google.golang.org/protobuf/proto"
	"google.golang.org/protobuf/reflect/protoreflect"

	astrocytev1 "astrocyte.example/sdk/gen/astrocyte/v1"
)

// PagedRequest is the request of any call that has pages.
type PagedRequest interface {
	proto.Message
	GetPageToken() string
}

// Page is the reply of any call that has pages.
type Page interface {
	GetNextPageToken() string
}

// Pages follows a paged call, such as client.Admin.ListBanks, to its end. It asks for each page
// only when the loop reaches it, and leaves the request as it was. An error is the last thing given.
func Pages[Request PagedRequest, Reply Page](ctx context.Context, call func(context.Context, Request, ...grpc.CallOption) (Reply, error), request Request) iter.Seq2[Reply, error] {
	return func(yield func(Reply, error) bool) {
		next := request.ProtoReflect().Type().New()
		proto.Merge(next.Interface(), request)
		tokenField := next.Descriptor().Fields().ByName("page_token")
		for {
			page, err := call(ctx, next.Interface().(Request))
			token := page.GetNextPageToken()
			if !yield(page, err) || err != nil || token == "" {
				return
			}
			if token == next.Get(tokenField).String() {
				var none Reply
				yield(none, fmt.Errorf("astrocyte: the server gave the page token %q twice", token))
				return
			}
			next.Set(tokenField, protoreflect.ValueOfString(token))
		}
	}
}

// Memories lists a bank, across pages.
func (client *Client) Memories(ctx context.Context, request *astrocytev1.ListMemoriesRequest) iter.Seq2[*astrocytev1.Memory, error] {
	return func(yield func(*astrocytev1.Memory, error) bool) {
		for page, err := range Pages(ctx, client.ListMemories, request) {
			if err != nil {
				yield(nil, err)
				return
			}
			for _, memory := range page.GetMemories() {
				if !yield(memory, nil) {
					return
				}
			}
		}
	}
}

// Stream gives the messages of a streamed call, such as client.StreamReflect. Leaving the loop
// cancels the call. An error is the last thing given.
func Stream[Request, Reply any](ctx context.Context, call func(context.Context, Request, ...grpc.CallOption) (grpc.ServerStreamingClient[Reply], error), request Request) iter.Seq2[*Reply, error] {
	return func(yield func(*Reply, error) bool) {
		ctx, cancel := context.WithCancel(ctx)
		defer cancel()
		stream, err := call(ctx, request)
		if err != nil {
			yield(nil, err)
			return
		}
		for {
			message, err := stream.Recv()
			if errors.Is(err, io.EOF) || !yield(message, err) || err != nil {
				return
			}
		}
	}
}
