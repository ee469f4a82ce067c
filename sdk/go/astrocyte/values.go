package astrocyte

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"strconv"
	"strings"
	"time"

	"google.golang.org/protobuf/types/known/structpb"
	"google.golang.org/protobuf/types/known/timestamppb"

	astrocytev1 "astrocyte.example/sdk/gen/astrocyte/v1"
)

// Map makes metadata, or metadata filters, from values that encoding/json can write: typed slices,
// structs and times too. It refuses an integer that a protobuf number would round, such as a long
// id. The way back is the AsMap method.
func Map(values map[string]any) (*structpb.Struct, error) {
	if values == nil {
		return nil, nil
	}
	text, err := json.Marshal(values)
	if err != nil {
		return nil, fmt.Errorf("astrocyte: metadata: %w", err)
	}
	if err := checkIntegers(text); err != nil {
		return nil, err
	}
	converted := &structpb.Struct{}
	if err := converted.UnmarshalJSON(text); err != nil {
		return nil, fmt.Errorf("astrocyte: metadata: %w", err)
	}
	return converted, nil
}

// MustMap is [Map] for literals. It panics where Map gives an error.
func MustMap(values map[string]any) *structpb.Struct {
	converted, err := Map(values)
	if err != nil {
		panic(err)
	}
	return converted
}

func checkIntegers(text []byte) error {
	decoder := json.NewDecoder(bytes.NewReader(text))
	decoder.UseNumber()
	for token, err := decoder.Token(); err == nil; token, err = decoder.Token() {
		number, isNumber := token.(json.Number)
		if !isNumber || strings.ContainsAny(number.String(), ".eE") {
			continue
		}
		rounded, _ := number.Float64()
		if strconv.FormatFloat(rounded, 'f', -1, 64) != number.String() {
			return errors.New("astrocyte: metadata: an integer is too long to be kept exactly: send it as a string")
		}
	}
	return nil
}

// Time makes a timestamp. The zero time leaves the field unset.
func Time(instant time.Time) *timestamppb.Timestamp {
	if instant.IsZero() {
		return nil
	}
	return timestamppb.New(instant)
}

// TimeOf reads a timestamp, in UTC. An unset one gives the zero time, where AsTime gives 1970.
func TimeOf(timestamp *timestamppb.Timestamp) time.Time {
	if timestamp == nil {
		return time.Time{}
	}
	return timestamp.AsTime()
}

// Zone gives a time's offset, for a TimeZone field. A timestamp has none, and without it the server
// reads "yesterday" against the day in UTC.
func Zone(instant time.Time) string {
	return instant.Format("-07:00")
}

// Between makes a time filter that includes both ends. The zero time leaves an end open.
func Between(start, end time.Time) *astrocytev1.TimeRange {
	return &astrocytev1.TimeRange{Start: Time(start), End: Time(end)}
}
