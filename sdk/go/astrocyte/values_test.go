package astrocyte_test

import (
	"fmt"
	"math"
	"testing"
	"time"

	"astrocyte.example/sdk/astrocyte"
)

var evening = time.Date(2024, time.May, 3, 23, 30, 0, 0, time.FixedZone("", -8*60*60))

func TestMapTakesOrdinaryGoValues(t *testing.T) {
	converted := astrocyte.MustMap(map[string]any{"at": evening, "list": []string{"a"}, "nested": map[string]int{"n": 1}, "none": nil, "wide": 1e20})
	equal(t, fmt.Sprint(converted.AsMap()), "map[at:2024-05-03T23:30:00-08:00 list:[a] nested:map[n:1] none:<nil> wide:1e+20]")
}

func TestMapRefusesWhatItCannotKeep(t *testing.T) {
	for _, value := range []any{[]int64{1<<53 + 1}, math.NaN(), func() {}} {
		if _, err := astrocyte.Map(map[string]any{"value": value}); err == nil {
			t.Errorf("a %T was accepted", value)
		}
	}
}

func TestTheZeroTimeMeansUnset(t *testing.T) {
	span := astrocyte.Between(evening, time.Time{})
	equal(t, astrocyte.TimeOf(span.Start).Equal(evening), true)
	equal(t, span.End, nil)
	equal(t, astrocyte.TimeOf(span.End).IsZero(), true)
}
