package astrocyte_test

import (
	"fmt"
	"strings"
	"testing"

	"google.golang.org/grpc/codes"

	"astrocyte.example/sdk/astrocyte"
	astrocytev1 "astrocyte.example/sdk/gen/astrocyte/v1"
)

func TestCredentialsGoWithCallsAndStreams(t *testing.T) {
	client, server := start(t, astrocyte.Options{Token: "secret\r\n", OnBehalfOf: "user:ada"}, success)
	_, err := reflectOn(t, client)
	equal(t, err, nil)
	_, err = client.Recall(astrocyte.OnBehalfOf(t.Context(), "user:ben"), &astrocytev1.RecallRequest{})
	equal(t, err, nil)
	_, err = server.connect(t, astrocyte.Options{APIKey: "key"}).Recall(t.Context(), &astrocytev1.RecallRequest{})
	equal(t, err, nil)
	for index, want := range []string{"[Bearer secret] [] [user:ada]", "[Bearer secret] [] [user:ben]", "[] [key] []"} {
		headers := server.attempts()[index].headers
		equal(t, fmt.Sprint(headers["authorization"], headers["x-api-key"], headers["x-astrocyte-on-behalf-of"]), want)
	}
}

func TestABlankPrincipalIsRefused(t *testing.T) {
	client, server := start(t, astrocyte.Options{}, success)
	_, err := client.Recall(astrocyte.OnBehalfOf(t.Context(), ""), &astrocytev1.RecallRequest{})
	failureOf(t, err, codes.InvalidArgument)
	equal(t, len(server.attempts()), 0)
}

// Connect dials nothing, so none of these addresses is contacted.
func TestConnectChecksItsOptions(t *testing.T) {
	const remote = "memory.example:8080"
	for _, example := range []struct {
		address string
		options astrocyte.Options
		problem string
	}{
		{"localhost:1", astrocyte.Options{Token: "secret"}, ""},
		{"[::1]:1", astrocyte.Options{Token: "secret"}, ""},
		{remote, astrocyte.Options{}, ""},
		{remote, astrocyte.Options{Token: "secret", TLS: &astrocyte.TLS{}}, ""},
		{remote, astrocyte.Options{Token: "secret", AllowCleartextToken: true}, ""},
		{remote, astrocyte.Options{Token: "secret"}, "cleartext"},
		{"127.0.0.1.example:1", astrocyte.Options{APIKey: "secret"}, "cleartext"},
		{"https://localhost:1", astrocyte.Options{}, "host:port or unix:PATH"},
		{"", astrocyte.Options{}, "host:port or unix:PATH"},
		{"localhost:1", astrocyte.Options{Token: "secret", APIKey: "secret"}, "not both"},
		{"localhost:1", astrocyte.Options{Token: "secret\nmore"}, "Token must be printable"},
		{"localhost:1", astrocyte.Options{MaxAttempts: -1}, "negative"},
		{"localhost:1", astrocyte.Options{TLS: &astrocyte.TLS{CAFile: "absent.crt"}}, "absent.crt"},
		{"localhost:1", astrocyte.Options{TLS: &astrocyte.TLS{CAFile: "../go.mod"}}, "not PEM"},
		{"localhost:1", astrocyte.Options{TLS: &astrocyte.TLS{CertFile: "alone.crt"}}, "needs both"},
	} {
		client, err := astrocyte.Connect(example.address, example.options)
		if err == nil {
			client.Close()
		}
		message := fmt.Sprint(err)
		if (err == nil) != (example.problem == "") || !strings.Contains(message, example.problem) || strings.Contains(message, "secret") {
			t.Errorf("%s with %+v: got %v, want %q", example.address, example.options, err, example.problem)
		}
	}
}

func TestMessageSizesFitTheServers(t *testing.T) {
	client, server := start(t, astrocyte.Options{}, replying(&astrocytev1.RecallResponse{Context: strings.Repeat("a", 20<<20)}))
	reply, err := client.Recall(t.Context(), &astrocytev1.RecallRequest{})
	equal(t, err, nil)
	equal(t, len(reply.Context), 20<<20)

	_, err = client.Retain(t.Context(), &astrocytev1.RetainRequest{Content: strings.Repeat("a", 10<<20)})
	equal(t, failureOf(t, err, codes.ResourceExhausted).Reason, astrocytev1.ErrorReason_ERROR_REASON_REQUEST_TOO_LARGE)
	equal(t, len(server.attempts()), 1)
}

func TestItemErrorsAreTyped(t *testing.T) {
	equal(t, astrocyte.ItemError(&astrocytev1.RetainResult{Stored: true}), nil)
	for name, code := range map[string]codes.Code{"failed_precondition": codes.FailedPrecondition, "canceled": codes.Canceled, "novel": codes.Unknown} {
		item := &astrocytev1.ItemError{Code: name, Detail: &astrocytev1.ErrorDetail{Field: "content"}}
		equal(t, failureOf(t, astrocyte.ItemError(&astrocytev1.RetainResult{Error: item}), code).Field, "content")
	}
}
