package astrocyte

import (
	"context"
	"fmt"
	"strconv"
	"strings"
	"time"

	"google.golang.org/grpc/codes"
	"google.golang.org/grpc/metadata"
	"google.golang.org/grpc/status"

	astrocytev1 "astrocyte.example/sdk/gen/astrocyte/v1"
)

// Error is the failure of a call, or of one item of a batch. Branch on Code or Reason.
type Error struct {
	Code codes.Code
	// Reason is the stable cause. It is unspecified where the server was not reached.
	Reason astrocytev1.ErrorReason
	// Message is for people.
	Message string
	// Field is the path of the request field at fault, such as tags[2], if one is.
	Field string
	// RetryDelay is how long to wait before trying again. It is zero if the server named none.
	RetryDelay time.Duration
	// RequestID finds the call in the server's log.
	RequestID string

	received *status.Status
}

func (failure *Error) Error() string {
	text := fmt.Sprintf("astrocyte: %s: %s", failure.Code, failure.Message)
	if failure.RequestID != "" {
		text += fmt.Sprintf(" (request %s)", failure.RequestID)
	}
	return text
}

// GRPCStatus lets status.Code and status.FromError read the error.
func (failure *Error) GRPCStatus() *status.Status {
	if failure.received != nil {
		return failure.received
	}
	return status.New(failure.Code, failure.Message)
}

// Is lets errors.Is match context.Canceled and context.DeadlineExceeded.
func (failure *Error) Is(target error) bool {
	return (target == context.Canceled && failure.Code == codes.Canceled) ||
		(target == context.DeadlineExceeded && failure.Code == codes.DeadlineExceeded)
}

// ItemError returns the *[Error] of one result of a batch, or nil if the item was accepted.
func ItemError(result *astrocytev1.RetainResult) error {
	item := result.GetError()
	if item == nil {
		return nil
	}
	failure := &Error{Code: codeNamed(item.GetCode()), Message: item.GetMessage()}
	failure.addDetail(item.GetDetail())
	return failure
}

func codeNamed(name string) codes.Code {
	// The only name that the server and grpc-go spell differently.
	if name == "canceled" {
		return codes.Canceled
	}
	var code codes.Code
	if err := code.UnmarshalJSON([]byte(strconv.Quote(strings.ToUpper(name)))); err != nil {
		return codes.Unknown
	}
	return code
}

func errorOf(err error, header metadata.MD) *Error {
	received := status.Convert(err)
	failure := &Error{Code: received.Code(), Message: received.Message(), received: received}
	for _, attached := range received.Details() {
		if detail, isOurs := attached.(*astrocytev1.ErrorDetail); isOurs {
			failure.addDetail(detail)
		}
	}
	if ids := header.Get("x-request-id"); failure.RequestID == "" && len(ids) > 0 {
		failure.RequestID = ids[0]
	}
	return failure
}

func (failure *Error) addDetail(detail *astrocytev1.ErrorDetail) {
	failure.Reason = detail.GetReason()
	failure.Field = detail.GetField()
	failure.RetryDelay = detail.GetRetryDelay().AsDuration()
	failure.RequestID = detail.GetRequestId()
}
