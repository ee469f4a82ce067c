package main

import (
	"crypto/rand"
	"encoding/binary"

	bolt "go.etcd.io/bbolt"
	"google.golang.org/grpc/codes"
	"google.golang.org/grpc/status"

	pluginv1 "astrocyte.example/sdk/gen/astrocyte/plugin/v1"
)

// The file has a bucket for each namespace, and in it one for each model, which holds these keys.
var (
	identityKey   = []byte("identity")
	dimensionsKey = []byte("dimensions")
	// A bucket of records by entryKey, so that a bank's entries lie together.
	entriesKey = []byte("entries")
)

// scope is a request about one model's vectors.
type scope interface {
	GetNamespace() string
	GetModel() *pluginv1.EmbeddingModel
}

// delimited puts a name after its length. No two names then share a prefix, and none is empty.
func delimited(name string) []byte {
	return append(binary.AppendUvarint(nil, uint64(len(name))), name...)
}

func entryKey(bankID, id string) []byte {
	return append(delimited(bankID), id...)
}

func splitEntryKey(key []byte) (bankID, id string) {
	length, start := binary.Uvarint(key)
	names := string(key[start:])
	return names[:length], names[length:]
}

// findModel returns nil, and no error, for a model that has not been prepared.
func findModel(transaction *bolt.Tx, request scope) (*bolt.Bucket, error) {
	model := request.GetModel()
	if model.GetId() == "" || model.GetDimensions() <= 0 {
		return nil, status.Error(codes.InvalidArgument, "the model needs an id and its dimensions")
	}
	namespace := transaction.Bucket(delimited(request.GetNamespace()))
	if namespace == nil {
		return nil, nil
	}
	bucket := namespace.Bucket(delimited(model.GetId()))
	if bucket == nil {
		return nil, nil
	}
	if stored := binary.LittleEndian.Uint32(bucket.Get(dimensionsKey)); stored != uint32(model.GetDimensions()) {
		return nil, status.Errorf(codes.FailedPrecondition, "the model %q was prepared with %d dimensions, not %d", model.GetId(), stored, model.GetDimensions())
	}
	return bucket, nil
}

func ensureModel(transaction *bolt.Tx, request scope) (*bolt.Bucket, error) {
	if bucket, err := findModel(transaction, request); bucket != nil || err != nil {
		return bucket, err
	}
	namespace, err := transaction.CreateBucketIfNotExists(delimited(request.GetNamespace()))
	if err != nil {
		return nil, err
	}
	bucket, err := namespace.CreateBucket(delimited(request.GetModel().GetId()))
	if err != nil {
		return nil, err
	}
	// The identity is lost with the file, which is how the host learns that it must fill a new one.
	if err := bucket.Put(identityKey, []byte(rand.Text())); err != nil {
		return nil, err
	}
	dimensions := binary.LittleEndian.AppendUint32(nil, uint32(request.GetModel().GetDimensions()))
	if err := bucket.Put(dimensionsKey, dimensions); err != nil {
		return nil, err
	}
	_, err = bucket.CreateBucket(entriesKey)
	return bucket, err
}

// entriesOf refuses a model that has not been prepared. That happens just after the file is lost,
// when an empty answer would pass for a bank that holds nothing.
func entriesOf(transaction *bolt.Tx, request scope) (*bolt.Bucket, error) {
	bucket, err := findModel(transaction, request)
	if err != nil {
		return nil, err
	}
	if bucket == nil {
		return nil, status.Errorf(codes.Unavailable, "the model %q has not been prepared", request.GetModel().GetId())
	}
	return bucket.Bucket(entriesKey), nil
}
