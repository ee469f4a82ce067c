package main

import (
	"encoding/binary"
	"math"

	"google.golang.org/grpc/codes"
	"google.golang.org/grpc/status"
	"google.golang.org/protobuf/proto"

	pluginv1 "astrocyte.example/sdk/gen/astrocyte/plugin/v1"
)

const (
	numberBytes = 4
	headerBytes = 2 * numberBytes
)

// record is an entry on disk: its revision, the length of its attributes, the attributes as
// protobuf, and its vectors end to end. Numbers are little-endian. A search reads the vectors
// where they lie in the mapped file, with no copy.
type record []byte

func newRecord(entry *pluginv1.VectorEntry, dimensions int32) (record, error) {
	if len(entry.GetVectors()) == 0 || entry.GetAttributes() == nil {
		return nil, status.Errorf(codes.InvalidArgument, "the entry %q needs attributes and a vector", entry.GetId())
	}
	attributes, err := proto.Marshal(entry.GetAttributes())
	if err != nil {
		return nil, err
	}
	encoded := binary.LittleEndian.AppendUint32(nil, uint32(entry.GetRevision()))
	encoded = binary.LittleEndian.AppendUint32(encoded, uint32(len(attributes)))
	encoded = append(encoded, attributes...)
	for _, vector := range entry.GetVectors() {
		if err := checkVector(vector, dimensions); err != nil {
			return nil, err
		}
		if encoded, err = binary.Append(encoded, binary.LittleEndian, vector.GetValues()); err != nil {
			return nil, err
		}
	}
	return encoded, nil
}

func checkVector(vector *pluginv1.Vector, dimensions int32) error {
	if count := len(vector.GetValues()); count != int(dimensions) {
		return status.Errorf(codes.InvalidArgument, "a vector has %d numbers, and its model %d dimensions", count, dimensions)
	}
	for _, value := range vector.GetValues() {
		if math.IsNaN(float64(value)) || math.IsInf(float64(value), 0) {
			return status.Error(codes.InvalidArgument, "a vector has a number that is not finite")
		}
	}
	return nil
}

func (stored record) revision() int32 {
	return int32(binary.LittleEndian.Uint32(stored))
}

func (stored record) vectorsStart() uint32 {
	return headerBytes + binary.LittleEndian.Uint32(stored[numberBytes:])
}

func (stored record) readAttributes(into *pluginv1.Attributes) error {
	return proto.Unmarshal(stored[headerBytes:stored.vectorsStart()], into)
}

// similarity is the cosine of the nearest chunk, which for unit vectors is their dot product.
func (stored record) similarity(query []float32) float64 {
	best := float32(-1)
	for rest := stored[stored.vectorsStart():]; len(rest) > 0; rest = rest[len(query)*numberBytes:] {
		var product float32
		for index, value := range query {
			product += value * math.Float32frombits(binary.LittleEndian.Uint32(rest[index*numberBytes:]))
		}
		best = max(best, product)
	}
	// Rounding can carry it just past 1.
	return float64(min(best, 1))
}
