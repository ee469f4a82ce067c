package plugin

import (
	"slices"

	pluginv1 "astrocyte.example/sdk/gen/astrocyte/plugin/v1"
)

// AllFilters is what a store declares if it applies [Matches] before its limit.
func AllFilters() *pluginv1.IndexCapabilities {
	// Spelled out, so that a kind added to the protocol is not declared until Matches applies it.
	return &pluginv1.IndexCapabilities{Filters: []pluginv1.FilterKind{
		pluginv1.FilterKind_FILTER_KIND_TAGS,
		pluginv1.FilterKind_FILTER_KIND_FACT_TYPES,
		pluginv1.FilterKind_FILTER_KIND_CATEGORIES,
		pluginv1.FilterKind_FILTER_KIND_SESSION_ID,
		pluginv1.FilterKind_FILTER_KIND_METADATA_TOKENS,
		pluginv1.FilterKind_FILTER_KIND_SAID_FROM,
		pluginv1.FilterKind_FILTER_KIND_SAID_TO,
	}}
}

// Matches reports whether an entry meets every condition of a filter. A nil filter has none.
func Matches(filter *pluginv1.Filter, entry *pluginv1.Attributes) bool {
	if filter == nil {
		return true
	}
	return entry.GetValidFromMs() <= filter.ValidAtMs &&
		filter.ValidAtMs < entry.GetValidUntilMs() &&
		(filter.SaidFromMs == nil || entry.GetSaidAtMs() >= *filter.SaidFromMs) &&
		(filter.SaidToMs == nil || entry.GetSaidAtMs() <= *filter.SaidToMs) &&
		(filter.SessionId == nil || entry.GetSessionId() == *filter.SessionId) &&
		hasAny(filter.FactTypes, entry.GetFactType()) &&
		hasAny(filter.Categories, entry.GetCategory()) &&
		hasAny(filter.Tags, entry.GetTags()...) &&
		hasAll(filter.MetadataTokens, entry.GetMetadataTokens())
}

func hasAny(wanted []string, held ...string) bool {
	for _, value := range held {
		if slices.Contains(wanted, value) {
			return true
		}
	}
	return len(wanted) == 0
}

func hasAll(wanted, held []string) bool {
	for _, value := range wanted {
		if !slices.Contains(held, value) {
			return false
		}
	}
	return true
}
