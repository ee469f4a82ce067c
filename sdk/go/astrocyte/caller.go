package astrocyte

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"time"

	"google.golang.org/grpc"
	"google.golang.org/grpc/codes"
	"google.golang.org/grpc/metadata"
	"google.golang.org/protobuf/proto"

	astrocytev1 "astrocyte.example/sdk/gen/astrocyte/v1"
	"astrocyte.example/sdk/internal/transport"
)

type principalKey struct{}

// OnBehalfOf returns a context whose calls act for a principal, in place of [Options.OnBehalfOf].
func OnBehalfOf(ctx context.Context, principal string) context.Context {
	return context.WithValue(ctx, principalKey{}, principal)
}

// caller holds the interceptors that every call goes through.
type caller struct {
	headers     metadata.MD
	timeout     time.Duration
	maxAttempts int
}

func newCaller(address transport.Address, options Options) (*caller, error) {
	if options.Timeout < 0 || options.MaxAttempts < 0 {
		return nil, errors.New("neither Timeout nor MaxAttempts may be negative")
	}
	headers, err := options.headers(address)
	if err != nil {
		return nil, err
	}
	return &caller{
		headers:     headers,
		timeout:     cmp.Or(options.Timeout, DefaultTimeout),
		maxAttempts: cmp.Or(options.MaxAttempts, DefaultMaxAttempts),
	}, nil
}

// begin gives a call its headers and its deadline. Headers that the context already has are kept.
func (calls *caller) begin(ctx context.Context) (context.Context, context.CancelFunc, error) {
	headers := calls.headers.Copy()
	own, _ := metadata.FromOutgoingContext(ctx)
	for name, values := range own {
		headers.Set(name, values...)
	}
	if principal, isSet := ctx.Value(principalKey{}).(string); isSet {
		// A blank one is refused, since leaving it out would widen what the call may do.
		if err := checkHeader("OnBehalfOf", principal); err != nil {
			reason := astrocytev1.ErrorReason_ERROR_REASON_INVALID_FIELD
			return nil, nil, &Error{Code: codes.InvalidArgument, Reason: reason, Message: err.Error()}
		}
		headers.Set(onBehalfOfHeader, principal)
	}
	ctx = metadata.NewOutgoingContext(ctx, headers)
	deadline, hasDeadline := ctx.Deadline()
	if !hasDeadline {
		deadline = time.Now().Add(calls.timeout)
	}
	ctx, cancel := context.WithDeadline(ctx, deadline)
	return ctx, cancel, nil
}

func (calls *caller) unary(ctx context.Context, method string, request, reply any, connection *grpc.ClientConn, invoke grpc.UnaryInvoker, options ...grpc.CallOption) error {
	ctx, cancel, err := calls.begin(ctx)
	if err != nil {
		return err
	}
	defer cancel()
	request = withIdempotencyKeys(request)
	if err := checkSize(request); err != nil {
		return err
	}
	return calls.retry(ctx, method, func() *Error {
		var header metadata.MD
		withHeader := append(slices.Clip(options), grpc.Header(&header))
		if err := invoke(ctx, method, request, reply, connection, withHeader...); err != nil {
			return errorOf(err, header)
		}
		return nil
	})
}

// checkSize gives the server's own refusal, without sending megabytes to get it.
func checkSize(request any) error {
	message, _ := request.(proto.Message)
	size := proto.Size(message)
	if size <= maxRequestBytes {
		return nil
	}
	return &Error{
		Code:    codes.ResourceExhausted,
		Reason:  astrocytev1.ErrorReason_ERROR_REASON_REQUEST_TOO_LARGE,
		Message: fmt.Sprintf("the request has %d bytes, and the server reads at most %d", size, maxRequestBytes),
	}
}
