package main

import (
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"runtime/debug"
	"time"

	bolt "go.etcd.io/bbolt"
	bolterrors "go.etcd.io/bbolt/errors"
	"google.golang.org/grpc/codes"
	"google.golang.org/grpc/status"

	pluginv1 "astrocyte.example/sdk/gen/astrocyte/plugin/v1"
)

// Time for a process that was just killed to let go of the file.
const lockTimeout = time.Second

// store answers each call from one transaction. bbolt syncs a write to disk before it returns.
type store struct {
	pluginv1.UnimplementedVectorStoreServiceServer
	database *bolt.DB
}

func openStore(path string) (_ *store, err error) {
	// On a file that was cut short, bbolt panics or reads past the end of its mapping.
	defer debug.SetPanicOnFault(debug.SetPanicOnFault(true))
	defer func() {
		if cause := recover(); cause != nil {
			err = fmt.Errorf("%s is damaged (%v): delete it, and the server will fill a new one", path, cause)
		}
	}()
	if err := os.MkdirAll(filepath.Dir(path), 0o700); err != nil {
		return nil, err
	}
	database, err := bolt.Open(path, 0o600, &bolt.Options{Timeout: lockTimeout, FreelistType: bolt.FreelistMapType})
	if errors.Is(err, bolterrors.ErrTimeout) {
		return nil, fmt.Errorf("%s is in use by another process", path)
	}
	if err != nil {
		return nil, fmt.Errorf("opening %s: %w", path, err)
	}
	return &store{database: database}, nil
}

// write passes over a call that was given up while it queued. The host may have sent a later state
// of the same entry since, which this one must not undo.
func (vectors *store) write(ctx context.Context, change func(*bolt.Tx) error) error {
	err := vectors.database.Update(func(transaction *bolt.Tx) error {
		if err := ctx.Err(); err != nil {
			return err
		}
		return change(transaction)
	})
	if errors.Is(err, bolterrors.ErrKeyTooLarge) {
		return status.Errorf(codes.InvalidArgument, "a bank and an id may have %d bytes together", bolt.MaxKeySize)
	}
	return err
}

func (vectors *store) PrepareVectors(ctx context.Context, request *pluginv1.PrepareVectorsRequest) (*pluginv1.PrepareVectorsResponse, error) {
	reply := &pluginv1.PrepareVectorsResponse{}
	identify := func(model *bolt.Bucket, err error) error {
		if model != nil && err == nil {
			reply.Identity = string(model.Get(identityKey))
		}
		return err
	}
	// Every replica calls this every few seconds, so it writes only the first time.
	err := vectors.database.View(func(transaction *bolt.Tx) error {
		return identify(findModel(transaction, request))
	})
	if err != nil || reply.Identity != "" {
		return reply, err
	}
	return reply, vectors.write(ctx, func(transaction *bolt.Tx) error {
		return identify(ensureModel(transaction, request))
	})
}

func (vectors *store) UpsertVectors(ctx context.Context, request *pluginv1.UpsertVectorsRequest) (*pluginv1.UpsertVectorsResponse, error) {
	return &pluginv1.UpsertVectorsResponse{}, vectors.write(ctx, func(transaction *bolt.Tx) error {
		entries, err := entriesOf(transaction, request)
		if err != nil {
			return err
		}
		for _, entry := range request.GetEntries() {
			encoded, err := newRecord(entry, request.GetModel().GetDimensions())
			if err != nil {
				return err
			}
			if err := entries.Put(entryKey(request.GetBankId(), entry.GetId()), encoded); err != nil {
				return err
			}
		}
		return nil
	})
}

func (vectors *store) RemoveVectors(ctx context.Context, request *pluginv1.RemoveVectorsRequest) (*pluginv1.RemoveVectorsResponse, error) {
	return &pluginv1.RemoveVectorsResponse{}, vectors.write(ctx, func(transaction *bolt.Tx) error {
		namespace := transaction.Bucket(delimited(request.GetNamespace()))
		if namespace == nil {
			return nil
		}
		return namespace.ForEachBucket(func(model []byte) error {
			entries := namespace.Bucket(model).Bucket(entriesKey)
			for _, id := range request.GetIds() {
				if err := entries.Delete(entryKey(request.GetBankId(), id)); err != nil {
					return err
				}
			}
			return nil
		})
	})
}
