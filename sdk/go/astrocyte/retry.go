package astrocyte

import (
	"context"
	"math/rand/v2"
	"path"
	"regexp"
	"time"

	"google.golang.org/grpc/codes"
	"google.golang.org/grpc/status"
)

const (
	// Long enough to reconnect, and too short for a person to notice.
	firstBackoff = 200 * time.Millisecond
	// Keeps a client that is allowed many attempts prompt to see the server return.
	longestBackoff = 5 * time.Second
)

// repeatable matches the calls that are safe to send twice: reads, by the verbs that the API gives
// them; retains, which have idempotency keys; and Feedback, of which only the first counts.
var repeatable = regexp.MustCompile(`^((Get|List|Query|Verify)[A-Z]\w*|Diagnose|Recall|Reflect|StreamReflect|Retain|BatchRetain|Feedback)$`)

// retry makes attempts until one succeeds or no other is allowed, and returns the last error.
func (calls *caller) retry(ctx context.Context, method string, attempt func() *Error) error {
	backoff := firstBackoff
	for count := 1; ; count++ {
		failure := attempt()
		if failure == nil {
			return nil
		}
		isTransient := failure.Code == codes.Unavailable || failure.RetryDelay > 0
		if !isTransient || count >= calls.maxAttempts || !repeatable.MatchString(path.Base(method)) {
			return failure
		}
		// The jitter keeps clients that were refused together from returning together.
		wait := max(failure.RetryDelay, backoff/2) + rand.N(backoff/2)
		if deadline, _ := ctx.Deadline(); wait >= time.Until(deadline) {
			return failure
		}
		select {
		case <-time.After(wait):
		case <-ctx.Done():
			return errorOf(status.FromContextError(ctx.Err()).Err(), nil)
		}
		backoff = min(2*backoff, longestBackoff)
	}
}
