package astrocyte

import (
	"cmp"
	"crypto/rand"

	"google.golang.org/protobuf/proto"

	astrocytev1 "astrocyte.example/sdk/gen/astrocyte/v1"
)

// withIdempotencyKeys gives each retained item a key if it has none. It works on a copy, so that a
// caller who changes a request and sends it again does not send the old key with it.
func withIdempotencyKeys(request any) any {
	switch original := request.(type) {
	case *astrocytev1.RetainRequest:
		if original == nil {
			return request
		}
		keyed := proto.CloneOf(original)
		keyed.IdempotencyKey = cmp.Or(keyed.IdempotencyKey, rand.Text())
		return keyed
	case *astrocytev1.BatchRetainRequest:
		keyed := proto.CloneOf(original)
		for _, item := range keyed.GetItems() {
			item.IdempotencyKey = cmp.Or(item.IdempotencyKey, rand.Text())
		}
		return keyed
	default:
		return request
	}
}
