package plugin_test

import (
	"testing"

	"google.golang.org/protobuf/encoding/prototext"

	pluginv1 "astrocyte.example/sdk/gen/astrocyte/plugin/v1"
	"astrocyte.example/sdk/plugin"
)

func TestMatchesAppliesEveryCondition(t *testing.T) {
	entry := &pluginv1.Attributes{
		Tags: []string{"a", "b"}, FactType: "world", Category: "fact", SessionId: "s",
		MetadataTokens: []string{"x", "y"}, SaidAtMs: -5, ValidFromMs: -10, ValidUntilMs: 10,
	}
	for text, want := range map[string]bool{
		``:                               true,
		`valid_at_ms: -10`:               true,
		`valid_at_ms: -11`:               false,
		`valid_at_ms: 10`:                false,
		`tags: ["b", "c"]`:               true,
		`tags: ["A"]`:                    false,
		`fact_types: ["other", "world"]`: true,
		`fact_types: ["other"]`:          false,
		`categories: ["fact"]`:           true,
		`categories: ["event"]`:          false,
		`session_id: "s"`:                true,
		`session_id: ""`:                 false,
		`metadata_tokens: ["y", "x"]`:    true,
		`metadata_tokens: ["x", "z"]`:    false,
		`said_from_ms: -5`:               true,
		`said_from_ms: 0`:                false,
		`said_to_ms: -5`:                 true,
		`said_to_ms: -6`:                 false,
	} {
		var filter pluginv1.Filter
		if err := prototext.Unmarshal([]byte(text), &filter); err != nil {
			t.Fatal(err)
		}
		if got := plugin.Matches(&filter, entry); got != want {
			t.Errorf("%s: got %v", text, got)
		}
	}
}

func TestAllFiltersKeepsUpWithTheProtocol(t *testing.T) {
	if declared := plugin.AllFilters().Filters; len(declared) != len(pluginv1.FilterKind_name)-1 {
		t.Fatalf("got %v: a new kind must be applied by Matches, then declared", declared)
	}
}
