package main

import (
	"bytes"
	"cmp"
	"context"
	"encoding/base64"
	"slices"

	bolt "go.etcd.io/bbolt"
	"google.golang.org/grpc/codes"
	"google.golang.org/grpc/status"

	pluginv1 "astrocyte.example/sdk/gen/astrocyte/plugin/v1"
	"astrocyte.example/sdk/plugin"
)

// The size of page that the protocol asks for.
const scanPageSize = 1000

func (vectors *store) read(request scope, look func(*bolt.Cursor) error) error {
	return vectors.database.View(func(transaction *bolt.Tx) error {
		entries, err := entriesOf(transaction, request)
		if err != nil {
			return err
		}
		return look(entries.Cursor())
	})
}

// ScanVectors has the next key for its cursor, so removals do not shift the pages.
func (vectors *store) ScanVectors(_ context.Context, request *pluginv1.ScanVectorsRequest) (*pluginv1.ScanVectorsResponse, error) {
	start, err := base64.RawURLEncoding.DecodeString(request.GetCursor())
	if err != nil {
		return nil, status.Error(codes.InvalidArgument, "the cursor is not from this store")
	}
	reply := &pluginv1.ScanVectorsResponse{}
	return reply, vectors.read(request, func(cursor *bolt.Cursor) error {
		key, value := cursor.Seek(start)
		for ; key != nil && len(reply.Stamps) < scanPageSize; key, value = cursor.Next() {
			bankID, id := splitEntryKey(key)
			reply.Stamps = append(reply.Stamps, &pluginv1.EntryStamp{BankId: bankID, Id: id, Revision: record(value).revision()})
		}
		reply.NextCursor = base64.RawURLEncoding.EncodeToString(key)
		return nil
	})
}

// SearchVectors reads the whole bank, so it is exact under any filter.
func (vectors *store) SearchVectors(ctx context.Context, request *pluginv1.SearchVectorsRequest) (*pluginv1.SearchVectorsResponse, error) {
	if err := checkVector(request.GetVector(), request.GetModel().GetDimensions()); err != nil {
		return nil, err
	}
	if request.GetLimit() < 0 {
		return nil, status.Error(codes.InvalidArgument, "the limit must not be negative")
	}
	var matches []*pluginv1.ScoredId
	err := vectors.read(request, func(cursor *bolt.Cursor) error {
		bank := delimited(request.GetBankId())
		var attributes pluginv1.Attributes
		for key, value := cursor.Seek(bank); bytes.HasPrefix(key, bank); key, value = cursor.Next() {
			if err := cmp.Or(ctx.Err(), record(value).readAttributes(&attributes)); err != nil {
				return err
			}
			if plugin.Matches(request.GetFilter(), &attributes) {
				score := record(value).similarity(request.GetVector().GetValues())
				matches = append(matches, &pluginv1.ScoredId{Id: string(key[len(bank):]), Score: score})
			}
		}
		return nil
	})
	if err != nil {
		return nil, err
	}
	slices.SortFunc(matches, func(left, right *pluginv1.ScoredId) int {
		if left.Score == right.Score {
			return cmp.Compare(left.Id, right.Id)
		}
		return cmp.Compare(right.Score, left.Score)
	})
	return &pluginv1.SearchVectorsResponse{Matches: matches[:min(len(matches), int(request.GetLimit()))]}, nil
}
