package main

import (
	"context"
	"errors"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"google.golang.org/grpc/codes"
	"google.golang.org/grpc/status"

	pluginv1 "astrocyte.example/sdk/gen/astrocyte/plugin/v1"
)

// `astrocyte conformance` covers the protocol. These cover what it cannot reach: the file, and
// requests that the host never sends.

var plane = &pluginv1.EmbeddingModel{Id: "plane", Dimensions: 2}

func openPrepared(t *testing.T, path string) (*store, string) {
	vectors, err := openStore(path)
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { vectors.database.Close() })
	reply, err := vectors.PrepareVectors(t.Context(), &pluginv1.PrepareVectorsRequest{Model: plane})
	if err != nil {
		t.Fatal(err)
	}
	return vectors, reply.Identity
}

func entry(id string, values ...float32) *pluginv1.VectorEntry {
	return &pluginv1.VectorEntry{Id: id, Attributes: &pluginv1.Attributes{}, Vectors: []*pluginv1.Vector{{Values: values}}}
}

func upsert(ctx context.Context, vectors *store, model *pluginv1.EmbeddingModel, entries ...*pluginv1.VectorEntry) error {
	_, err := vectors.UpsertVectors(ctx, &pluginv1.UpsertVectorsRequest{Model: model, Entries: entries})
	return err
}

func expectCount(t *testing.T, vectors *store, want int) {
	t.Helper()
	reply, err := vectors.ScanVectors(t.Context(), &pluginv1.ScanVectorsRequest{Model: plane})
	if err != nil || len(reply.Stamps) != want {
		t.Fatalf("got %v, %v, want %d entries", reply, err, want)
	}
}

func TestEntriesAndIdentityLastAsLongAsTheFile(t *testing.T) {
	path := filepath.Join(t.TempDir(), "new", "vectors.db")
	vectors, first := openPrepared(t, path)
	if err := errors.Join(upsert(t.Context(), vectors, plane, entry("a", 1, 0)), vectors.database.Close()); err != nil {
		t.Fatal(err)
	}
	vectors, reopened := openPrepared(t, path)
	expectCount(t, vectors, 1)
	if err := errors.Join(vectors.database.Close(), os.Remove(path)); err != nil {
		t.Fatal(err)
	}
	if _, wiped := openPrepared(t, path); reopened != first || wiped == first {
		t.Fatalf("got the identities %s, %s and %s", first, reopened, wiped)
	}
}

func TestAFileInUseIsRefused(t *testing.T) {
	path := filepath.Join(t.TempDir(), "vectors.db")
	openPrepared(t, path)
	if _, err := openStore(path); !strings.Contains(fmt.Sprint(err), "in use") {
		t.Fatalf("got %v", err)
	}
}

func TestAFileThatWasCutShortIsRefused(t *testing.T) {
	path := filepath.Join(t.TempDir(), "vectors.db")
	vectors, _ := openPrepared(t, path)
	if err := errors.Join(vectors.database.Close(), os.Truncate(path, int64(4*os.Getpagesize()))); err != nil {
		t.Fatal(err)
	}
	if _, err := openStore(path); !strings.Contains(fmt.Sprint(err), "damaged") {
		t.Fatalf("got %v", err)
	}
}

func TestAWriteThatIsRefusedStoresNothing(t *testing.T) {
	vectors, _ := openPrepared(t, filepath.Join(t.TempDir(), "vectors.db"))
	good := entry("good", 1, 0)
	for _, example := range []struct {
		name  string
		model *pluginv1.EmbeddingModel
		entry *pluginv1.VectorEntry
		want  codes.Code
	}{
		{"a short vector", plane, entry("a", 1), codes.InvalidArgument},
		{"not a number", plane, entry("a", 1, float32(math.NaN())), codes.InvalidArgument},
		{"no vector", plane, &pluginv1.VectorEntry{Id: "a"}, codes.InvalidArgument},
		{"a long id", plane, entry(strings.Repeat("a", 1<<16), 1, 0), codes.InvalidArgument},
		{"no model", nil, good, codes.InvalidArgument},
		{"other dimensions", &pluginv1.EmbeddingModel{Id: "plane", Dimensions: 3}, good, codes.FailedPrecondition},
		{"an unprepared model", &pluginv1.EmbeddingModel{Id: "other", Dimensions: 2}, good, codes.Unavailable},
	} {
		if err := upsert(t.Context(), vectors, example.model, good, example.entry); status.Code(err) != example.want {
			t.Errorf("%s: got %v", example.name, err)
		}
	}
	abandoned, cancel := context.WithCancel(t.Context())
	cancel()
	if err := upsert(abandoned, vectors, plane, good); !errors.Is(err, context.Canceled) {
		t.Errorf("an abandoned call: got %v", err)
	}
	expectCount(t, vectors, 0)
}
