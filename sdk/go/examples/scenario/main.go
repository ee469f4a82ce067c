// Scenario tours the client against a server with mTLS, and fails at the first surprise.
//
// The server must let it read, write and forget in the banks scenario-*, give it nothing in
// forbidden, and allow two recalls a minute in scenario-limited.
package main

import (
	"context"
	"errors"
	"fmt"
	"log"
	"os"
	"strings"
	"time"

	"google.golang.org/grpc/codes"

	"astrocyte.example/sdk/astrocyte"
	astrocytev1 "astrocyte.example/sdk/gen/astrocyte/v1"
)

const bank = "scenario-go"

var movedAt = time.Date(2024, time.May, 3, 23, 30, 0, 0, time.FixedZone("", -8*60*60))

type scenario struct {
	client             *astrocyte.Client
	memoryID, recallID string
}

func main() {
	log.SetFlags(0)
	client, err := astrocyte.Connect(os.Getenv("ASTROCYTE_ADDRESS"), astrocyte.Options{
		TLS: &astrocyte.TLS{
			CAFile:   os.Getenv("ASTROCYTE_CA_FILE"),
			CertFile: os.Getenv("ASTROCYTE_CERT_FILE"),
			KeyFile:  os.Getenv("ASTROCYTE_KEY_FILE"),
		},
	})
	if err != nil {
		log.Fatal(err)
	}
	defer client.Close()

	tour := &scenario{client: client}
	for _, step := range []struct {
		name string
		run  func(context.Context) error
	}{
		{"retain", tour.retain},
		{"batch", tour.batch},
		{"filtered recall", tour.recall},
		{"pages", tour.pages},
		{"streamed reflect", tour.reflect},
		{"feedback", tour.feedback},
		{"forget", tour.forget},
		{"denial", tour.denial},
		{"rate limit", tour.rateLimit},
	} {
		if err := step.run(context.Background()); err != nil {
			log.Fatalf("%s: %v", step.name, err)
		}
		fmt.Println("ok", step.name)
	}
}

func expect(holds bool, got ...any) error {
	if holds {
		return nil
	}
	return fmt.Errorf("unexpected: %v", got)
}

func refusedAs(err error, code codes.Code, reason astrocytev1.ErrorReason) (*astrocyte.Error, error) {
	failure, isTyped := errors.AsType[*astrocyte.Error](err)
	return failure, expect(isTyped && failure.Code == code && failure.Reason == reason, err)
}

func (tour *scenario) retain(ctx context.Context) error {
	reply, err := tour.client.Retain(ctx, &astrocytev1.RetainRequest{
		BankId:     bank,
		Content:    "Ada moved to Ghent.",
		Tags:       []string{"home"},
		Metadata:   astrocyte.MustMap(map[string]any{"floor": 3, "pets": []string{"cat"}}),
		OccurredAt: astrocyte.Time(movedAt),
		TimeZone:   astrocyte.Zone(movedAt),
	})
	tour.memoryID = reply.GetMemoryId()
	return expect(reply.GetStored(), reply, err)
}

func (tour *scenario) batch(ctx context.Context) error {
	reply, err := tour.client.BatchRetain(ctx, &astrocytev1.BatchRetainRequest{
		BankId: bank,
		Items: []*astrocytev1.RetainItem{
			{Content: "Ada moved her desk to the window.", Tags: []string{"work"}},
			{Content: ""},
			{Content: "Ben moved to Lyon.", Tags: []string{"home"}},
		},
	})
	if err != nil {
		return err
	}
	results := reply.Results
	failure, err := refusedAs(astrocyte.ItemError(results[1]), codes.InvalidArgument, astrocytev1.ErrorReason_ERROR_REASON_INVALID_FIELD)
	if err != nil {
		return err
	}
	return expect(results[0].Stored && results[2].Stored && strings.HasSuffix(failure.Field, "content"), reply)
}

func (tour *scenario) recall(ctx context.Context) error {
	reply, err := tour.client.Recall(ctx, &astrocytev1.RecallRequest{
		BankId:          bank,
		Query:           "Who moved?",
		Tags:            []string{"home"},
		MetadataFilters: astrocyte.MustMap(map[string]any{"floor": 3}),
		TimeRange:       astrocyte.Between(movedAt, time.Time{}),
	})
	if len(reply.GetHits()) != 1 {
		return expect(false, reply, err)
	}
	tour.recallID = reply.RecallId
	hit := reply.Hits[0]
	hasTime := astrocyte.TimeOf(hit.OccurredAt).Equal(movedAt) && hit.TimeZone == "-08:00"
	return expect(hit.MemoryId == tour.memoryID && hasTime && hit.Metadata.AsMap()["floor"] == 3.0, hit)
}

func (tour *scenario) pages(ctx context.Context) error {
	var texts []string
	for memory, err := range tour.client.Memories(ctx, &astrocytev1.ListMemoriesRequest{BankId: bank, PageSize: 2}) {
		if err != nil {
			return err
		}
		texts = append(texts, memory.Text)
	}
	return expect(len(texts) == 3, texts)
}

func (tour *scenario) reflect(ctx context.Context) error {
	var streamed, answer string
	request := &astrocytev1.ReflectRequest{BankId: bank, Query: "Which city did Ada move to?"}
	for event, err := range astrocyte.Stream(ctx, tour.client.StreamReflect, request) {
		if err != nil {
			return err
		}
		streamed += event.GetDelta()
		answer = event.GetResult().GetAnswer()
	}
	return expect(streamed == answer && strings.Contains(answer, "Ghent"), streamed, answer)
}

func (tour *scenario) feedback(ctx context.Context) error {
	request := &astrocytev1.FeedbackRequest{BankId: bank, RecallId: tour.recallID, HelpfulIds: []string{tour.memoryID}}
	reply, err := tour.client.Feedback(ctx, request)
	return expect(reply.GetStrengthened() == 1, reply, err)
}

func (tour *scenario) forget(ctx context.Context) error {
	reply, err := tour.client.Forget(ctx, &astrocytev1.ForgetRequest{BankId: bank, MemoryIds: []string{tour.memoryID}})
	if reply.GetDeletedCount() != 1 {
		return expect(false, reply, err)
	}
	_, err = tour.client.GetMemory(ctx, &astrocytev1.GetMemoryRequest{BankId: bank, MemoryId: tour.memoryID})
	_, err = refusedAs(err, codes.NotFound, astrocytev1.ErrorReason_ERROR_REASON_MEMORY_NOT_FOUND)
	return err
}

func (tour *scenario) denial(ctx context.Context) error {
	_, err := tour.client.Recall(ctx, &astrocytev1.RecallRequest{BankId: "forbidden", Query: "Ada"})
	failure, err := refusedAs(err, codes.PermissionDenied, astrocytev1.ErrorReason_ERROR_REASON_PERMISSION_DENIED)
	if err != nil {
		return err
	}
	return expect(failure.RequestID != "", failure)
}

func (tour *scenario) rateLimit(ctx context.Context) error {
	request := &astrocytev1.RecallRequest{BankId: "scenario-limited", Query: "limit"}
	for range 2 {
		if _, err := tour.client.Recall(ctx, request); err != nil {
			return err
		}
	}
	// The server's delay does not fit this deadline, so the client reports it and does not wait.
	ctx, cancel := context.WithTimeout(ctx, 5*time.Second)
	defer cancel()
	_, err := tour.client.Recall(ctx, request)
	failure, err := refusedAs(err, codes.ResourceExhausted, astrocytev1.ErrorReason_ERROR_REASON_RATE_LIMITED)
	if err != nil {
		return err
	}
	return expect(failure.RetryDelay > 0, failure)
}
