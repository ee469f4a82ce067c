package astrocyte_test

import (
	"context"
	"errors"
	"testing"
	"time"

	"google.golang.org/grpc"
	"google.golang.org/grpc/codes"
	"google.golang.org/grpc/status"
	"google.golang.org/protobuf/proto"

	"astrocyte.example/sdk/astrocyte"
	astrocytev1 "astrocyte.example/sdk/gen/astrocyte/v1"
)

func TestRetainKeepsOneKeyAcrossRetriesAndGetsANewOneForEachCall(t *testing.T) {
	client, server := start(t, astrocyte.Options{}, answer{err: errOutage}, success)
	request := &astrocytev1.RetainRequest{Content: "text"}
	for range 2 {
		_, err := client.Retain(t.Context(), request)
		equal(t, err, nil)
	}
	var keys []string
	for _, attempt := range server.attempts() {
		var sent astrocytev1.RetainRequest
		equal(t, proto.Unmarshal(attempt.request, &sent), nil)
		keys = append(keys, sent.IdempotencyKey)
	}
	if len(keys) != 3 || keys[0] == "" || keys[0] != keys[1] || keys[1] == keys[2] {
		t.Fatalf("got the keys %q", keys)
	}
	equal(t, request.IdempotencyKey, "")
}

func TestEachBatchItemGetsItsOwnKey(t *testing.T) {
	client, server := start(t, astrocyte.Options{}, answer{err: errOutage}, success)
	shared := &astrocytev1.RetainItem{Content: "twice"}
	items := []*astrocytev1.RetainItem{shared, shared, {IdempotencyKey: "mine"}, nil}
	_, err := client.BatchRetain(t.Context(), &astrocytev1.BatchRetainRequest{Items: items})
	equal(t, err, nil)
	attempts := server.attempts()
	equal(t, string(attempts[0].request), string(attempts[1].request))
	var sent astrocytev1.BatchRetainRequest
	equal(t, proto.Unmarshal(attempts[0].request, &sent), nil)
	if first := sent.Items[0].IdempotencyKey; first == "" || first == sent.Items[1].IdempotencyKey {
		t.Fatalf("got %v", sent.Items)
	}
	equal(t, sent.Items[2].IdempotencyKey, "mine")
	equal(t, shared.IdempotencyKey, "")
}

func TestOnlyCallsThatAreSafeToRepeatAreRetried(t *testing.T) {
	client, server := start(t, astrocyte.Options{MaxAttempts: 2}, answer{err: errOutage})
	_, err := client.Forget(t.Context(), &astrocytev1.ForgetRequest{})
	failureOf(t, err, codes.Unavailable)
	_, err = client.Admin.CreateApiKey(t.Context(), &astrocytev1.CreateApiKeyRequest{})
	failureOf(t, err, codes.Unavailable)
	for _, err := range astrocyte.Stream(t.Context(), client.Admin.Reindex, &astrocytev1.ReindexRequest{}) {
		failureOf(t, err, codes.Unavailable)
	}
	equal(t, len(server.attempts()), 3)
	_, err = client.Admin.ListBanks(t.Context(), &astrocytev1.ListBanksRequest{})
	failureOf(t, err, codes.Unavailable)
	equal(t, len(server.attempts()), 5)
}

func TestARefusalIsNotRetried(t *testing.T) {
	client, server := start(t, astrocyte.Options{}, answer{err: status.Error(codes.ResourceExhausted, "no")})
	_, err := client.Recall(t.Context(), &astrocytev1.RecallRequest{})
	equal(t, failureOf(t, err, codes.ResourceExhausted).RequestID, "from-header")
	equal(t, len(server.attempts()), 1)
}

func TestARetryDelayThatFitsIsWaitedOut(t *testing.T) {
	const delay = 300 * time.Millisecond
	client, server := start(t, astrocyte.Options{}, rateLimited(delay), success)
	_, err := client.Recall(t.Context(), &astrocytev1.RecallRequest{})
	equal(t, err, nil)
	attempts := server.attempts()
	equal(t, attempts[1].arrival.Sub(attempts[0].arrival) >= delay, true)
}

func TestARetryDelayPastTheDeadlineIsReported(t *testing.T) {
	client, server := start(t, astrocyte.Options{}, rateLimited(time.Hour))
	_, err := client.Recall(t.Context(), &astrocytev1.RecallRequest{})
	failure := failureOf(t, err, codes.ResourceExhausted)
	equal(t, failure.Reason, astrocytev1.ErrorReason_ERROR_REASON_RATE_LIMITED)
	equal(t, failure.Field, "bank_id")
	equal(t, failure.RetryDelay, time.Hour)
	equal(t, failure.RequestID, "from-detail")
	equal(t, status.Code(err), codes.ResourceExhausted)
	equal(t, len(server.attempts()), 1)
}

func TestCancellingEndsTheWaitForARetry(t *testing.T) {
	ctx, cancel := context.WithTimeout(t.Context(), 2*time.Hour)
	defer cancel()
	cancelAfterwards := grpc.WithChainUnaryInterceptor(func(ctx context.Context, method string, request, reply any, connection *grpc.ClientConn, invoke grpc.UnaryInvoker, options ...grpc.CallOption) error {
		defer cancel()
		return invoke(ctx, method, request, reply, connection, options...)
	})
	client, _ := start(t, astrocyte.Options{DialOptions: []grpc.DialOption{cancelAfterwards}}, rateLimited(time.Hour))
	_, err := client.Recall(ctx, &astrocytev1.RecallRequest{})
	equal(t, errors.Is(err, context.Canceled), true)
}

func TestTheTimeoutAppliesOnlyWhereTheContextHasNoDeadline(t *testing.T) {
	client, server := start(t, astrocyte.Options{Timeout: 50 * time.Millisecond}, success, answer{hangs: true})
	ctx, cancel := context.WithTimeout(t.Context(), time.Hour)
	defer cancel()
	_, err := client.Recall(ctx, &astrocytev1.RecallRequest{})
	equal(t, err, nil)
	equal(t, time.Until(server.attempts()[0].deadline) > time.Minute, true)

	_, err = client.Recall(t.Context(), &astrocytev1.RecallRequest{})
	equal(t, errors.Is(err, context.DeadlineExceeded), true)
	_, err = reflectOn(t, client)
	equal(t, errors.Is(err, context.DeadlineExceeded), true)
}
