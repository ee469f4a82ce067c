# Generated from the protos by `npm run generate`. Do not edit.
"""The API's messages as dataclasses."""

from __future__ import annotations

import dataclasses
import enum
from datetime import datetime, timedelta
from typing import Any

__all__ = [
    "ApiKey",
    "AuditFault",
    "AuditHead",
    "AuditRecord",
    "BackupResponse",
    "Bank",
    "BankHealth",
    "BatchRetainResponse",
    "ConfigureBankResponse",
    "CreateApiKeyResponse",
    "CreateBankResponse",
    "CreateGrantResponse",
    "DateMention",
    "DeleteBankResponse",
    "DependencyCheck",
    "Derivation",
    "DiagnoseResponse",
    "Dispositions",
    "Drift",
    "ErrorDetail",
    "ErrorReason",
    "Event",
    "Explanation",
    "ExportBankResponse",
    "FeedbackResponse",
    "ForgetResponse",
    "GetBankHealthResponse",
    "GetBankResponse",
    "GetNeighbourhoodResponse",
    "GetQualityTrendsResponse",
    "GetUtilizationReportResponse",
    "Grant",
    "HealthIssue",
    "HealthMetrics",
    "Hit",
    "Hold",
    "ImportBankResponse",
    "IndexProgress",
    "ItemError",
    "Job",
    "LineError",
    "Link",
    "LinkPath",
    "ListApiKeysResponse",
    "ListArchivedMemoriesResponse",
    "ListBankHealthResponse",
    "ListBanksResponse",
    "ListDerivationsResponse",
    "ListGrantsResponse",
    "ListHoldsResponse",
    "ListJobsResponse",
    "ListLlmUsageResponse",
    "ListMemoriesResponse",
    "ListMemoryVersionsResponse",
    "ListProvidersResponse",
    "LlmUsage",
    "Memory",
    "MemoryUsage",
    "Neighbour",
    "NoisyAgent",
    "Provider",
    "ProviderHealth",
    "QualityDataPoint",
    "QueryAuditResponse",
    "QueueDerivationsResponse",
    "RecallResponse",
    "ReflectResponse",
    "ReindexResponse",
    "ReleaseHoldResponse",
    "RestoreMemoriesResponse",
    "ResumeBankResponse",
    "RetainItem",
    "RetainResponse",
    "RetainResult",
    "RetryDerivationsResponse",
    "RevokeApiKeyResponse",
    "RevokeGrantResponse",
    "RunJobResponse",
    "RunLifecycleResponse",
    "SetHoldResponse",
    "Signal",
    "SkipEventsResponse",
    "Stage",
    "StreamReflectResponse",
    "Tension",
    "TimeRange",
    "Trace",
    "Usage",
    "UtilizationReport",
    "VerifyAuditResponse",
    "WatchEventsResponse",
]


class ErrorReason(enum.Enum):
    """The stable cause of an error. Branch on this or on the status code, never on the message."""

    UNSPECIFIED = 0
    """Not sent."""
    INVALID_FIELD = 1
    """INVALID_ARGUMENT: a field is missing or malformed."""
    LIMIT_EXCEEDED = 2
    """INVALID_ARGUMENT: a field is past its documented size, count or depth."""
    MALFORMED_REQUEST = 3
    """INVALID_ARGUMENT: the body could not be read as the request message."""
    IDEMPOTENCY_KEY_REUSED = 4
    """INVALID_ARGUMENT: the idempotency key was first used with a different item."""
    MEMORY_FORGOTTEN = 5
    """FAILED_PRECONDITION: the memory stored under this idempotency key has been forgotten, and a
    late retry must not bring it back.
    """
    MEMORY_NOT_FOUND = 6
    """NOT_FOUND: the bank holds no such memory."""
    RECALL_NOT_FOUND = 7
    """NOT_FOUND: the bank has no such recall. It was read-only, or has expired."""
    DEPENDENCY_UNAVAILABLE = 8
    """UNAVAILABLE: a store or model that the call needs is down. Retry after the delay."""
    SHUTTING_DOWN = 9
    """UNAVAILABLE: the server is shutting down. Retry, here or on another replica."""
    DEADLINE_EXCEEDED = 10
    """DEADLINE_EXCEEDED: the call ran out of time."""
    CANCELED = 11
    """CANCELLED: the caller went away."""
    INTERNAL = 12
    """INTERNAL: a fault in the server. Its log has the cause, under the request id."""
    REQUEST_TOO_LARGE = 13
    """RESOURCE_EXHAUSTED: the message is larger than the server reads, before or after decompression."""
    UNAUTHENTICATED = 14
    """UNAUTHENTICATED: the caller gave no credentials, or ones that could not be verified."""
    PERMISSION_DENIED = 15
    """PERMISSION_DENIED: the caller may not do this. It says nothing of whether the bank exists."""
    FOREIGN_ORIGIN = 16
    """PERMISSION_DENIED: the request's Origin or Host is not one that the server answers to."""
    PII_REJECTED = 17
    """INVALID_ARGUMENT: the field holds personal data or a secret that the bank's policy refuses."""
    RATE_LIMITED = 18
    """RESOURCE_EXHAUSTED: the bank or the client is over its rate. Retry after the delay."""
    QUOTA_EXCEEDED = 19
    """RESOURCE_EXHAUSTED: the bank has used its day's quota. Retry after the delay."""
    OVERLOADED = 20
    """UNAVAILABLE: the server is shedding load. Retry after the delay, here or on another replica."""
    LEGAL_HOLD = 21
    """FAILED_PRECONDITION: a legal hold blocks deleting and overwriting in this bank."""
    NOT_FOUND = 22
    """NOT_FOUND: there is no such bank, grant, key, hold or job."""
    ALREADY_EXISTS = 23
    """ALREADY_EXISTS: what the call would create is there already."""
    NOT_CONFIGURED = 24
    """FAILED_PRECONDITION: the server's configuration has this feature turned off."""
    BANK_THROTTLED = 25
    """RESOURCE_EXHAUSTED: the bank has a noisy agent, and takes only a share of retains. Retry after
    the delay.
    """
    BANK_PAUSED = 26
    """FAILED_PRECONDITION: the bank has a noisy agent, and takes no retains until ResumeBank."""
    POSITION_EXPIRED = 27
    """OUT_OF_RANGE: the events after this place are no longer kept, or the stream has not reached it."""

    @classmethod
    def _missing_(cls, value: object) -> ErrorReason:
        return cls.UNSPECIFIED


class ProviderHealth(enum.Enum):
    """Whether a provider answers."""

    UNSPECIFIED = 0
    """Never sent."""
    SERVING = 1
    """It answers."""
    NOT_SERVING = 2
    """It does not, or says that it cannot serve."""
    UNCHECKED = 3
    """It has no check that is free of charge and of side effects."""

    @classmethod
    def _missing_(cls, value: object) -> ProviderHealth:
        return cls.UNSPECIFIED


@dataclasses.dataclass(kw_only=True, slots=True)
class ReindexResponse:
    """How far a rebuild has come. One is sent about twice a second, and one at the end."""

    indexes: list[IndexProgress] = dataclasses.field(default_factory=list)
    """One for each index that was asked for."""


@dataclasses.dataclass(kw_only=True, slots=True)
class IndexProgress:
    """How far the rebuild of one index has come."""

    index: str = ''
    """The index's name."""

    total: int = 0
    """How many versions and leftover entries have been queued. It grows while `queueing` is true."""

    done: int = 0
    """How many of those are done."""

    queueing: bool = False
    """True until all the work has been found and queued."""


@dataclasses.dataclass(kw_only=True, slots=True)
class DiagnoseResponse:
    """The state of the service."""

    checks: list[DependencyCheck] = dataclasses.field(default_factory=list)
    """The ledger, the embedder, each index, the LLM if one is configured, and each plugin."""

    healthy: bool = False
    """True when every check is `ok`."""


@dataclasses.dataclass(kw_only=True, slots=True)
class DependencyCheck:
    """The state of one dependency."""

    name: str = ''
    """`ledger`, `embedder`, `llm`, the name of an index, or `plugin:` and a kind. `derivation` is there
    only while some of the LLM's jobs have failed for good.
    """

    ok: bool = False
    """True when there is no `problem`."""

    detail: str = ''
    """What was found, for people: the ledger's format version, the model's id, a store's identity."""

    problem: str = ''
    """What is wrong, for people. Drift is a problem, and so is an index that is still catching up."""

    remedy: str = ''
    """What to do about the problem."""

    latency: timedelta | None = None
    """How long one small request took to succeed or fail. The LLM is asked for one token."""

    pending_tasks: int = 0
    """For an index: its outbox tasks, which are changes that it has still to be told of."""

    drift: Drift | None = None
    """For an index that was compared with the ledger. It is not while it awaits a rebuild."""


@dataclasses.dataclass(kw_only=True, slots=True)
class Drift:
    """Differences between an index and the ledger that no pending task will mend. `Reindex` does."""

    missing: int = 0
    """Versions that the index lacks. For `semantic`, also those that the model has not embedded."""

    stale: int = 0
    """Entries whose revision is not the ledger's."""

    extra: int = 0
    """Entries that the ledger lacks. Recall never returns them."""


@dataclasses.dataclass(kw_only=True, slots=True)
class BankHealth:
    """How well a bank's memory is serving. docs/analytics.md has the formula and the issues."""

    bank_id: str = ''
    """The bank."""

    score: float = 0.0
    """From 0 to 1."""

    status: str = ''
    """`healthy` from 0.7, `warning` from 0.4, or `unhealthy`."""

    issues: list[HealthIssue] = dataclasses.field(default_factory=list)
    """The most severe first."""

    metrics: HealthMetrics | None = None
    """What the score and the issues rest on."""

    assessed_at: datetime | None = None
    """When those were measured."""

    noisy_agent: NoisyAgent | None = None
    """Set while the bank counts as noisy. It is read now, whenever the rest was assessed."""

    trend: list[QualityDataPoint] = dataclasses.field(default_factory=list)
    """One point for each of the `trend_days` that were asked for, read now. Oldest first."""


@dataclasses.dataclass(kw_only=True, slots=True)
class HealthMetrics:
    """Traffic is that of the last seven days. Shares are from 0 to 1, and a figure is absent where
    there was nothing to measure.
    """

    recall_hit_rate: float | None = None
    """The share of recalls with a hit."""

    avg_recall_score: float | None = None
    """The mean score of the best hit, among recalls with one."""

    retain_rate: float = 0.0
    """Retained items an hour."""

    dedup_rate: float | None = None
    """The share of retained items that were duplicates."""

    avg_content_length: float | None = None
    """The mean characters in a retained item."""

    recall_to_retain_ratio: float | None = None
    """Recalls for each retained item."""

    reflect_success_rate: float | None = None
    """The share of reflections that found an answer."""

    memory_count: int = 0
    """Current memories."""

    entity_count: int = 0
    """Distinct entities that they name."""

    staleness: float = 0.0
    """The share of them that no recall has returned in 30 days."""


@dataclasses.dataclass(kw_only=True, slots=True)
class HealthIssue:
    """Something to look into."""

    severity: str = ''
    """`info`, `warning` or `critical`."""

    code: str = ''
    """Stable, such as `HIGH_DEDUP_RATE`. The set may grow."""

    message: str = ''
    """What was found, for people."""

    recommendation: str = ''
    """What to do about it."""


@dataclasses.dataclass(kw_only=True, slots=True)
class NoisyAgent:
    """Why a bank counts as noisy, and what is being done."""

    action: str = ''
    """`warn`, `throttle` or `pause`."""

    signals: list[str] = dataclasses.field(default_factory=list)
    """Any of `retain_spike`, `high_dedup_rate`, `short_content` and `low_recall_hit_rate`."""

    detected_at: datetime | None = None
    """When it began."""

    ends_at: datetime | None = None
    """When it ends, unless a signal trips again. Absent for a pause, which only ResumeBank ends."""


@dataclasses.dataclass(kw_only=True, slots=True)
class GetBankHealthResponse:
    """One bank's health."""

    health: BankHealth | None = None
    """The assessment."""


@dataclasses.dataclass(kw_only=True, slots=True)
class ListBankHealthResponse:
    """One page of assessments."""

    banks: list[BankHealth] = dataclasses.field(default_factory=list)
    """By bank id."""

    next_page_token: str = ''
    """Empty on the last page."""


@dataclasses.dataclass(kw_only=True, slots=True)
class GetUtilizationReportResponse:
    """One bank's report."""

    report: UtilizationReport | None = None
    """The report."""


@dataclasses.dataclass(kw_only=True, slots=True)
class UtilizationReport:
    """Which of a bank's memories are being used."""

    bank_id: str = ''
    """The bank."""

    total_memories: int = 0
    """Current memories."""

    active_memories: int = 0
    """Those that a recall returned within `period`."""

    stale_memories: int = 0
    """The rest."""

    never_recalled: int = 0
    """Those that no recall has ever returned."""

    orphaned_entities: int = 0
    """Entities that only archived memories and replaced versions name."""

    top_recalled: list[MemoryUsage] = dataclasses.field(default_factory=list)
    """The ten most recalled, most first."""

    fact_type_distribution: dict[str, int] = dataclasses.field(default_factory=dict)
    """Memories for each of the 100 commonest fact types."""

    tag_distribution: dict[str, int] = dataclasses.field(default_factory=dict)
    """Memories for each of the 100 commonest tags."""

    storage_estimate_bytes: float = 0.0
    """The text, metadata, terms and vectors of all versions in the ledger, without any index. It is
    a whole number, and a double so that JSON shows a number.
    """

    period: TimeRange | None = None
    """The 30 days up to when the report was made."""


@dataclasses.dataclass(kw_only=True, slots=True)
class MemoryUsage:
    """How much one memory has been used."""

    memory_id: str = ''
    """The memory."""

    text: str = ''
    """Its first 100 characters, as they are now."""

    recall_count: int = 0
    """How many recalls have returned it."""

    last_recalled_at: datetime | None = None
    """When the last one did."""


@dataclasses.dataclass(kw_only=True, slots=True)
class GetQualityTrendsResponse:
    """A bank's traffic over time."""

    bank_id: str = ''
    """The bank."""

    data_points: list[QualityDataPoint] = dataclasses.field(default_factory=list)
    """One for each hour, day or week up to now, quiet ones too. Oldest first."""


@dataclasses.dataclass(kw_only=True, slots=True)
class QualityDataPoint:
    """The traffic of one hour, day or week. The rates are those of `HealthMetrics`."""

    date: str = ''
    """The UTC day on which it begins, as YYYY-MM-DD."""

    start_time: datetime | None = None
    """When it begins. The first week begins with the period."""

    retain_count: int = 0
    """Retained items, duplicates included."""

    recall_count: int = 0
    """Recalls."""

    reflect_count: int = 0
    """Reflections."""

    recall_hit_rate: float | None = None
    """Absent with no recall."""

    avg_recall_score: float | None = None
    """Absent with no hit."""

    dedup_rate: float | None = None
    """Absent with no retain."""

    reflect_success_rate: float | None = None
    """Absent with no reflection."""


@dataclasses.dataclass(kw_only=True, slots=True)
class ResumeBankResponse:
    """What was ended."""

    ended: NoisyAgent | None = None
    """Absent if the bank did not count as noisy."""


@dataclasses.dataclass(kw_only=True, slots=True)
class ApiKey:
    """A key, without its secret."""

    key_id: str = ''
    """Names it in listings and in RevokeApiKey."""

    principal: str = ''
    """The one principal that it authenticates."""

    banks: list[str] = dataclasses.field(default_factory=list)
    """The banks or patterns that it is limited to. Empty: no limit."""

    permissions: list[str] = dataclasses.field(default_factory=list)
    """The permissions that it is limited to. Empty: no limit. A key narrows grants and adds none."""

    name: str = ''
    """What it is for."""

    created_at: datetime | None = None
    """When it was made."""

    expires_at: datetime | None = None
    """Absent when it does not expire."""

    revoked_at: datetime | None = None
    """Absent unless it has been revoked."""


@dataclasses.dataclass(kw_only=True, slots=True)
class CreateApiKeyResponse:
    """The new key."""

    key: ApiKey | None = None
    """The key."""

    secret: str = ''
    """What callers send. Only its hash is stored, so it is never shown again."""


@dataclasses.dataclass(kw_only=True, slots=True)
class ListApiKeysResponse:
    """One page of keys."""

    keys: list[ApiKey] = dataclasses.field(default_factory=list)
    """The keys."""

    next_page_token: str = ''
    """Empty on the last page."""


@dataclasses.dataclass(kw_only=True, slots=True)
class RevokeApiKeyResponse:
    """The revoked key."""

    key: ApiKey | None = None
    """The key."""


@dataclasses.dataclass(kw_only=True, slots=True)
class ExportBankResponse:
    """The next lines of an archive."""

    lines: list[str] = dataclasses.field(default_factory=list)
    """JSON objects, to be written with a line break after each. The first of all is the header."""

    exported_count: int = 0
    """How many current memories have been sent, these included."""

    total_count: int = 0
    """How many the bank held when the export began. Fewer are sent if some are forgotten meanwhile."""


@dataclasses.dataclass(kw_only=True, slots=True)
class ImportBankResponse:
    """What became of a run."""

    imported_count: int = 0
    """Memories stored, be they current, archived or derived. Overwritten ones are among them."""

    skipped_count: int = 0
    """Memories that the bank already had, and that stay as they were."""

    overwritten_count: int = 0
    """Of the imported memories, those that replaced one of the bank's."""

    redacted_count: int = 0
    """Of the imported memories, those from which the bank's barriers removed something."""

    reused_embedding_count: int = 0
    """Of the imported memories, those that kept the vectors that came with them."""

    errors: list[LineError] = dataclasses.field(default_factory=list)
    """The lines that were refused, in order. The others are stored all the same."""

    stopped: LineError | None = None
    """Set when a rate limit, quota, throttle or pause ended the run early. Its line and all later
    ones are left undone: send them again, after the error's delay if it has one.
    """

    incomplete: str = ''
    """After the last run: why the archive is not whole. Empty if it is."""

    degraded: list[str] = dataclasses.field(default_factory=list)
    """The indexes that have yet to catch up."""


@dataclasses.dataclass(kw_only=True, slots=True)
class LineError:
    """The failure of one line of an archive."""

    line: int = 0
    """Its number in the file, from 1."""

    error: ItemError | None = None
    """What is wrong with it."""


@dataclasses.dataclass(kw_only=True, slots=True)
class BackupResponse:
    """The next bytes of a SQLite file. The first are sent once the whole copy has been made."""

    data: bytes = b''
    """To be appended to those before."""

    total_bytes: int = 0
    """The size of the whole file."""

    sha256: str = ''
    """In the last message only: the SHA-256 of the whole file, in hexadecimal."""


@dataclasses.dataclass(kw_only=True, slots=True)
class AuditRecord:
    """One entry of the audit log. It holds no memory text."""

    event_type: str = ''
    """Such as `memory.created` or `access.denied`."""

    bank_id: str = ''
    """The bank concerned, if any."""

    actor: str = ''
    """The principal that acted. Empty for an anonymous caller."""

    occurred_at: datetime | None = None
    """When."""

    memory_ids: list[str] = dataclasses.field(default_factory=list)
    """The memories concerned."""

    on_behalf_of: str = ''
    """The principal that the actor acted for, if any."""

    request_id: str = ''
    """The call's request id."""

    details: dict[str, Any] = dataclasses.field(default_factory=dict)
    """What else the type of event records, such as `reason` or `count`."""

    chain: str = ''
    """The chain that holds it: a bank's id, or empty for the service's chain."""

    sequence: int = 0
    """Its place in the chain, from 1."""

    hash: str = ''
    """SHA-256 of the record and of the hash before it, in hexadecimal."""


@dataclasses.dataclass(kw_only=True, slots=True)
class QueryAuditResponse:
    """One page of the audit log."""

    records: list[AuditRecord] = dataclasses.field(default_factory=list)
    """The records, last written first."""

    next_page_token: str = ''
    """Empty on the last page."""


@dataclasses.dataclass(kw_only=True, slots=True)
class AuditHead:
    """A chain's last record at some time. Its hash vouches for every record before it."""

    chain: str = ''
    """A bank's id, or empty for the service's chain."""

    sequence: int = 0
    """The record's place in the chain."""

    hash: str = ''
    """The record's hash."""


@dataclasses.dataclass(kw_only=True, slots=True)
class AuditFault:
    """The first fault in a chain."""

    chain: str = ''
    """A bank's id, or empty for the service's chain."""

    sequence: int = 0
    """Where in the chain."""

    problem: str = ''
    """What is wrong, for people to read."""


@dataclasses.dataclass(kw_only=True, slots=True)
class VerifyAuditResponse:
    """Whether the log is whole."""

    intact: bool = False
    """True when no record was changed, removed or added out of turn."""

    faults: list[AuditFault] = dataclasses.field(default_factory=list)
    """The first 100 faults."""

    heads: list[AuditHead] = dataclasses.field(default_factory=list)
    """The heads of the first 10,000 intact chains, to keep elsewhere."""

    digest: str = ''
    """SHA-256 of the heads of all intact chains. It changes with every new record."""

    chain_count: int = 0
    """How many chains were checked."""

    record_count: int = 0
    """How many records were found in order."""


@dataclasses.dataclass(kw_only=True, slots=True)
class Bank:
    """The unit of isolation, access and policy."""

    bank_id: str = ''
    """Its name."""

    owner: str = ''
    """The principal that created it, who may do anything in it under `owner_only`. May be empty."""

    created_at: datetime | None = None
    """When it was created."""

    memory_count: int = 0
    """How many memories recall can find in it."""

    settings: dict[str, Any] = dataclasses.field(default_factory=dict)
    """What CreateBank or ConfigureBank set, in the shape of `banks.<id>` in astrocyte.yaml."""

    policy: dict[str, Any] = dataclasses.field(default_factory=dict)
    """The policy in force, with profiles, the configuration and `settings` applied. Not in listings."""


@dataclasses.dataclass(kw_only=True, slots=True)
class CreateBankResponse:
    """The new bank."""

    bank: Bank | None = None
    """The bank."""


@dataclasses.dataclass(kw_only=True, slots=True)
class GetBankResponse:
    """One bank."""

    bank: Bank | None = None
    """The bank."""


@dataclasses.dataclass(kw_only=True, slots=True)
class ListBanksResponse:
    """One page of banks."""

    banks: list[Bank] = dataclasses.field(default_factory=list)
    """In the order of their ids."""

    next_page_token: str = ''
    """Empty on the last page."""


@dataclasses.dataclass(kw_only=True, slots=True)
class ConfigureBankResponse:
    """The changed bank."""

    bank: Bank | None = None
    """The bank."""


@dataclasses.dataclass(kw_only=True, slots=True)
class DeleteBankResponse:
    """What was erased."""

    deleted_count: int = 0
    """How many memories went with the bank."""

    degraded: list[str] = dataclasses.field(default_factory=list)
    """The indexes that could not be reached, and are cleared when they return."""


@dataclasses.dataclass(kw_only=True, slots=True)
class Derivation:
    """Work that the LLM has yet to finish on one memory."""

    bank_id: str = ''
    """The memory's bank."""

    memory_id: str = ''
    """The retained memory to extract from or, for the other kinds, the fact."""

    kind: str = ''
    """`extract`, `supersede` or `consolidate`."""

    state: str = ''
    """`pending`, `running` or `failed`. A failed one stays so until RetryDerivations."""

    attempts: int = 0
    """The attempts that have failed, and the one under way."""

    problem: str = ''
    """Why it failed, or what it waits for. It quotes neither the memory nor the model."""

    next_attempt_at: datetime | None = None
    """When a pending one is due."""


@dataclasses.dataclass(kw_only=True, slots=True)
class ListDerivationsResponse:
    """One page of unfinished work."""

    derivations: list[Derivation] = dataclasses.field(default_factory=list)
    """By bank, and oldest memory first."""

    next_page_token: str = ''
    """Empty on the last page."""


@dataclasses.dataclass(kw_only=True, slots=True)
class RetryDerivationsResponse:
    """The work is pending again."""

    retried_count: int = 0
    """How many jobs had failed."""


@dataclasses.dataclass(kw_only=True, slots=True)
class QueueDerivationsResponse:
    """The work is queued."""

    queued_count: int = 0
    """How many jobs were added. Work that is done, pending or failed is not added again."""


@dataclasses.dataclass(kw_only=True, slots=True)
class LlmUsage:
    """What the LLM was used for in one bank on one day."""

    day: str = ''
    """YYYY-MM-DD, in UTC."""

    bank_id: str = ''
    """A reflection over several banks counts for the bank of its best memory."""

    purpose: str = ''
    """`extract`, `supersede`, `consolidate` or `reflect`."""

    calls: int = 0
    """Failed calls included."""

    input_tokens: int = 0
    """As the endpoint reported them, or else estimated. The count stops at the field's maximum."""

    output_tokens: int = 0
    """Likewise."""

    dropped_count: int = 0
    """Facts or observations that were not stored: their sources did not support them, or a barrier
    refused them.
    """


@dataclasses.dataclass(kw_only=True, slots=True)
class ListLlmUsageResponse:
    """One page of the report."""

    usage: list[LlmUsage] = dataclasses.field(default_factory=list)
    """By day, bank and purpose."""

    next_page_token: str = ''
    """Empty on the last page."""


@dataclasses.dataclass(kw_only=True, slots=True)
class ErrorDetail:
    """Attached to errors as a status detail."""

    reason: ErrorReason = ErrorReason.UNSPECIFIED
    """The stable cause."""

    field: str = ''
    """The path of the request field at fault, such as `tags[2]`. Empty when no field is."""

    retry_delay: timedelta | None = None
    """How long to wait before retrying. Absent when waiting would not help."""

    request_id: str = ''
    """The id of the call, as in the `x-request-id` header and the server's log."""


@dataclasses.dataclass(kw_only=True, slots=True)
class ItemError:
    """The failure of one item of a batch."""

    code: str = ''
    """The status code that the item would have got alone, such as `invalid_argument`."""

    message: str = ''
    """The cause, for people."""

    detail: ErrorDetail | None = None
    """The cause, for programs."""


@dataclasses.dataclass(kw_only=True, slots=True)
class Event:
    """Something that happened in a bank."""

    event_id: str = ''
    """The same on every delivery."""

    bank_id: str = ''
    """The bank. Empty for an event of the whole service."""

    sequence: int = 0
    """The event's place in its bank's stream, rising from 1 with no gaps, and on through a deletion."""

    type: str = ''
    """What happened. The set of types may grow."""

    timestamp: datetime | None = None
    """When."""

    principal: str = ''
    """Who caused it. Empty for an anonymous caller."""

    request_id: str = ''
    """The call that caused it, if one did."""

    trace_id: str = ''
    """That call's trace, if it was traced."""

    data: dict[str, Any] = dataclasses.field(default_factory=dict)
    """The particulars, which depend on `type`."""


@dataclasses.dataclass(kw_only=True, slots=True)
class WatchEventsResponse:
    """The next events. The first response has none, and nor has one that only keeps the stream alive."""

    events: list[Event] = dataclasses.field(default_factory=list)
    """In order. Of a deleted bank's events, only `on_bank_deleted` is sent."""

    sequence: int = 0
    """The `after_sequence` to resume with, once these events are dealt with."""


@dataclasses.dataclass(kw_only=True, slots=True)
class SkipEventsResponse:
    """The consumer has moved on."""

    skipped_count: int = 0
    """The events that it will never get."""


@dataclasses.dataclass(kw_only=True, slots=True)
class Grant:
    """Lets principals act on banks."""

    bank_id: str = ''
    """A bank, or a pattern in which `*` stands for any characters."""

    principal: str = ''
    """A principal, or such a pattern."""

    permissions: list[str] = dataclasses.field(default_factory=list)
    """Of `read`, `write`, `forget` and `admin`. None implies another."""

    grant_id: str = ''
    """Empty for a grant from the configuration, which cannot be revoked at run time."""

    created_at: datetime | None = None
    """When it was made at run time."""

    created_by: str = ''
    """Who made it at run time."""


@dataclasses.dataclass(kw_only=True, slots=True)
class CreateGrantResponse:
    """The new grant, or the one just like it that was there already."""

    grant: Grant | None = None
    """The grant."""


@dataclasses.dataclass(kw_only=True, slots=True)
class ListGrantsResponse:
    """One page of grants."""

    grants: list[Grant] = dataclasses.field(default_factory=list)
    """Those of the configuration, then those made at run time."""

    next_page_token: str = ''
    """Empty on the last page."""


@dataclasses.dataclass(kw_only=True, slots=True)
class RevokeGrantResponse:
    """The grant has ended."""


@dataclasses.dataclass(kw_only=True, slots=True)
class Hold:
    """Blocks every deletion and overwrite in a bank. A bank may have several."""

    bank_id: str = ''
    """The bank."""

    hold_id: str = ''
    """Its name within the bank, such as a case number."""

    reason: str = ''
    """Why it was set."""

    set_at: datetime | None = None
    """When it was set."""

    set_by: str = ''
    """Who set it."""


@dataclasses.dataclass(kw_only=True, slots=True)
class SetHoldResponse:
    """The hold."""

    hold: Hold | None = None
    """The hold."""


@dataclasses.dataclass(kw_only=True, slots=True)
class ReleaseHoldResponse:
    """The hold is released."""


@dataclasses.dataclass(kw_only=True, slots=True)
class ListHoldsResponse:
    """A bank's holds."""

    holds: list[Hold] = dataclasses.field(default_factory=list)
    """Oldest first."""


@dataclasses.dataclass(kw_only=True, slots=True)
class Job:
    """Background work."""

    name: str = ''
    """A schedule, such as `lifecycle`, an index's backlog, such as `outbox:semantic`, the LLM's,
    such as `derive:extract`, or that of a consumer of events, such as `hook:on_retain:0`.
    """

    next_run_at: datetime | None = None
    """When it is next due. Unset for an empty backlog."""

    schedule: str = ''
    """A schedule's cron expression, in UTC."""

    running: bool = False
    """Whether a replica is running the schedule now."""

    last_run_at: datetime | None = None
    """When the schedule's last finished run began."""

    last_outcome: str = ''
    """What that run did, if it succeeded."""

    last_error: str = ''
    """Why that run failed, if it did. For a consumer: a bank and an event that it is stuck on, and why."""

    pending_count: int = 0
    """The changes that the index has yet to take, the jobs that the LLM has yet to do, or the events
    that a consumer has yet to get through, with any of other types that lie between them.
    """

    failing_count: int = 0
    """Those of them that have failed at least once. For a consumer: the banks whose last attempt failed."""

    failed_count: int = 0
    """The LLM's jobs that have used up their attempts, and wait for RetryDerivations. For a consumer: the
    events that it will never get, because they were skipped or grew too old.
    """

    waiting_since: datetime | None = None
    """For a consumer: the time of the oldest event that it has yet to get."""


@dataclasses.dataclass(kw_only=True, slots=True)
class ListJobsResponse:
    """The background work."""

    jobs: list[Job] = dataclasses.field(default_factory=list)
    """The jobs."""


@dataclasses.dataclass(kw_only=True, slots=True)
class RunJobResponse:
    """The job is due."""

    job: Job | None = None
    """The job."""


@dataclasses.dataclass(kw_only=True, slots=True)
class RunLifecycleResponse:
    """What the lifecycle did."""

    archived_count: int = 0
    """Memories archived."""

    deleted_count: int = 0
    """Memories erased."""

    skipped_count: int = 0
    """Memories that were due, and were spared by a hold or an exempt tag."""


@dataclasses.dataclass(kw_only=True, slots=True)
class ListArchivedMemoriesResponse:
    """One page of archived memories."""

    memories: list[Memory] = dataclasses.field(default_factory=list)
    """The memories, by id."""

    next_page_token: str = ''
    """Empty on the last page."""


@dataclasses.dataclass(kw_only=True, slots=True)
class RestoreMemoriesResponse:
    """What was brought back."""

    restored_count: int = 0
    """How many of them were in the archive."""

    degraded: list[str] = dataclasses.field(default_factory=list)
    """Indexes that have yet to catch up, which they do by themselves."""


@dataclasses.dataclass(kw_only=True, slots=True)
class Memory:
    """One retained item, whole."""

    memory_id: str = ''
    """Stays the same when the memory is updated or its document is replaced."""

    bank_id: str = ''
    """The bank that holds it."""

    text: str = ''
    """The content as it was given."""

    metadata: dict[str, Any] = dataclasses.field(default_factory=dict)
    """The caller's own data."""

    tags: list[str] = dataclasses.field(default_factory=list)
    """Labels to filter and forget by."""

    content_type: str = ''
    """What kind of text this is."""

    fact_type: str = ''
    """What kind of knowledge this is."""

    category: str = ''
    """`fact`, `preference`, `instruction`, `event` or `entity`, by likeness to anchor phrases, or one
    that `default_anchors` adds. `unknown` when none is close, and empty until it has been embedded.
    """

    occurred_at: datetime | None = None
    """When it was said. Absent when the caller gave no time."""

    retained_at: datetime | None = None
    """When this version was stored."""

    source: str = ''
    """Where it came from."""

    session_id: str = ''
    """The conversation that it is a turn of."""

    document_id: str = ''
    """The document that it is the text of."""

    importance: float = 0.0
    """From 0 to 1."""

    recall_count: int = 0
    """How many recalls have returned it, read-only ones aside. Updated shortly after each."""

    version: int = 0
    """1 at first, and one more with each update or replacement."""

    time_zone: str = ''
    """The time zone in which it was said. Empty means UTC."""

    dates: list[DateMention] = dataclasses.field(default_factory=list)
    """The dates that the text speaks of."""

    derived_from: list[str] = dataclasses.field(default_factory=list)
    """Empty for a retained memory. For a fact that the LLM extracted, the id of its source. For an
    observation, the ids of its facts and then of their sources. It is erased with any of them.
    """

    links: list[Link] = dataclasses.field(default_factory=list)
    """Its links to other memories, heaviest first. Listings leave them out."""

    priority: float | None = None
    """`importance` combined with log(1 + `recall_count`), as `importance_mode` says. Listings leave it
    out.
    """


@dataclasses.dataclass(kw_only=True, slots=True)
class Link:
    """A link to another memory of the same bank, which has the same link back."""

    memory_id: str = ''
    """The memory at the other end."""

    weight: float = 0.0
    """From 0 to 1, after decay."""

    co_occurrences: int = 0
    """How many recalls have had both among their first four hits."""

    updated_at: datetime | None = None
    """When it was made, or last moved by a recall or by Feedback. It decays from then on."""

    reasons: list[str] = dataclasses.field(default_factory=list)
    """What made or moved it: `similarity`, `entity`, `co_recall` or `feedback`."""


@dataclasses.dataclass(kw_only=True, slots=True)
class DateMention:
    """A date or period named in a memory, resolved against the day on which the memory was said."""

    phrase: str = ''
    """The words as written, such as `yesterday`."""

    first_day: str = ''
    """The first calendar day, as YYYY-MM-DD."""

    last_day: str = ''
    """The last calendar day, included."""


@dataclasses.dataclass(kw_only=True, slots=True)
class Hit:
    """A memory that answers a query. Fields that `Memory` also has mean the same here."""

    memory_id: str = ''
    """Works in GetMemory, UpdateMemory, Feedback and Forget."""

    bank_id: str = ''
    """The bank that holds it."""

    text: str = ''
    """The whole text of a short memory, or the best passage of a long one."""

    score: float = 0.0
    """From 0 to 1, on one scale for all queries and banks."""

    metadata: dict[str, Any] = dataclasses.field(default_factory=dict)
    """The caller's own data."""

    tags: list[str] = dataclasses.field(default_factory=list)
    """Labels to filter and forget by."""

    fact_type: str = ''
    """What kind of knowledge this is."""

    category: str = ''
    """The class that the server gave it."""

    occurred_at: datetime | None = None
    """When it was said. Absent when the caller gave no time."""

    retained_at: datetime | None = None
    """When this version was stored."""

    recall_count: int = 0
    """How many earlier recalls have returned it."""

    source: str = ''
    """Where it came from."""

    session_id: str = ''
    """The conversation that it is a turn of."""

    document_id: str = ''
    """The document that it is the text of."""

    time_zone: str = ''
    """The time zone in which it was said. Empty means UTC."""

    dates: list[DateMention] = dataclasses.field(default_factory=list)
    """The dates that `text` speaks of."""

    partial: bool = False
    """True when `text` is only a passage, or an engine's own wording. GetMemory has the whole."""

    citation: int = 0
    """In Reflect's sources, the number by which the answer cites it, as in `[2]`. Otherwise 0."""

    explanation: Explanation | None = None
    """Why it ranks where it does. Set only with `explain`."""

    derived_from: list[str] = dataclasses.field(default_factory=list)
    """The memories that the LLM derived it from. Empty for a retained memory."""


@dataclasses.dataclass(kw_only=True, slots=True)
class Explanation:
    """How a hit was found and scored."""

    arms: list[str] = dataclasses.field(default_factory=list)
    """The arms that proposed it: `semantic`, `keyword`, `temporal`, `graph`, `neighbour`, `feedback`,
    `spread` or `engine`.
    """

    signals: list[Signal] = dataclasses.field(default_factory=list)
    """Every signal that is not zero. The score rises with the sum of value times weight."""

    relevance: float = 0.0
    """The best evidence that it bears on the query, which `recall_min_relevance` is held against."""

    path: LinkPath | None = None
    """The strongest path by which rank spread to it from another hit. Absent when none did."""


@dataclasses.dataclass(kw_only=True, slots=True)
class LinkPath:
    """A way from one of a recall's best hits to another memory, over links."""

    memory_ids: list[str] = dataclasses.field(default_factory=list)
    """The seed first, and the memory that was reached last."""

    strength: float = 0.0
    """From 0 to 1: the seed's share of the best hit's odds, times the weight of each link."""


@dataclasses.dataclass(kw_only=True, slots=True)
class Signal:
    """One named term of a hit's rank."""

    name: str = ''
    """Such as `cosine` or `keyword`. The set of names may grow."""

    value: float = 0.0
    """What was measured."""

    weight: float = 0.0
    """What one unit of it counts for."""


@dataclasses.dataclass(kw_only=True, slots=True)
class TimeRange:
    """A span of time. Either end may be left open."""

    start: datetime | None = None
    """The first instant, included."""

    end: datetime | None = None
    """The last instant, included."""


@dataclasses.dataclass(kw_only=True, slots=True)
class Tension:
    """Two hits that contradict each other."""

    newer_memory_id: str = ''
    """The one said later."""

    older_memory_id: str = ''
    """The one said earlier."""


@dataclasses.dataclass(kw_only=True, slots=True)
class Trace:
    """What a recall did, and how long each part took."""

    strategies_used: list[str] = dataclasses.field(default_factory=list)
    """The arms that answered."""

    total_candidates: int = 0
    """How many memories were scored."""

    latency_ms: float = 0.0
    """The time of the whole recall."""

    stages: list[Stage] = dataclasses.field(default_factory=list)
    """The stages in order of completion. Arms run side by side, so their times overlap."""


@dataclasses.dataclass(kw_only=True, slots=True)
class Stage:
    """One step of a recall."""

    name: str = ''
    """Such as `embed`, `semantic`, `load` or `rank`."""

    bank_id: str = ''
    """The bank that it worked on. Empty for steps shared by all banks."""

    duration_ms: float = 0.0
    """How long it took."""

    candidates: int = 0
    """How many memories an arm proposed."""

    problem: str = ''
    """Why it gave nothing, or less than it should. Empty when all went well."""


@dataclasses.dataclass(kw_only=True, slots=True)
class RetainItem:
    """One memory of a batch."""

    content: str = ''
    """Required. Stored as given, except that NUL characters are refused. Start a turn of dialogue
    with its speaker, as in `Ada: I moved to Ghent`, so that questions about Ada find it.
    """

    metadata: dict[str, Any] = dataclasses.field(default_factory=dict)
    """The caller's own data, returned with the memory and matched by `metadata_filters`. No key has
    a meaning to the server.
    """

    tags: list[str] = dataclasses.field(default_factory=list)
    """Labels to filter and forget by. Case matters."""

    content_type: str = ''
    """Guides how long text is split: `conversation` or `transcript` by turns, `code` by blocks and
    lines. For any other value, such as the default `text`, the shape of the text decides.
    """

    fact_type: str = ''
    """What kind of knowledge this is, such as `world` (the default), `experience` or `observation`."""

    occurred_at: datetime | None = None
    """When it was said. Words such as \"yesterday\" are read against it. Where it is absent, the time
    of storing stands in, for filters too.
    """

    source: str = ''
    """Where it came from, such as a URL or a file name."""

    session_id: str = ''
    """The conversation that it is the next turn of. Recall reads a turn together with those around it."""

    document_id: str = ''
    """Names a text that changes over time. Retaining it again replaces the earlier version and keeps
    the memory id. Only `as_of` and ListMemoryVersions see a replaced version.
    """

    importance: float | None = None
    """From 0 to 1, default 0.5. Decides between memories that match about equally well."""

    idempotency_key: str = ''
    """Makes a retry safe: for seven days, the same key in the same bank gets the first reply again
    and stores nothing. The same key with a different item is INVALID_ARGUMENT.
    """

    time_zone: str = ''
    """The time zone in which it was said, which decides what day that was: an IANA name such as
    `Europe/Paris`, or an offset such as `-08:00`. Default UTC or, in JSON, the offset written in
    `occurred_at`.
    """


@dataclasses.dataclass(kw_only=True, slots=True)
class RetainResponse:
    """What became of a retained item."""

    stored: bool = False
    """True when the item was stored as a new memory or a new version of its document."""

    memory_id: str = ''
    """The memory that holds the item, whether new or already there."""

    deduplicated: bool = False
    """True when the bank already held the same words, from the same occasion, with the same labels."""

    degraded: list[str] = dataclasses.field(default_factory=list)
    """The indexes that do not have the memory yet: `semantic`, `keyword`, `graph` or `engine`. It is
    safely stored, and they catch up by themselves.
    """

    pii_types: list[str] = dataclasses.field(default_factory=list)
    """The kinds of personal data that the bank's policy found, and redacted or let through."""

    dropped_metadata_keys: list[str] = dataclasses.field(default_factory=list)
    """The metadata keys that the bank's policy dropped, as paths such as `auth.token`."""

    duplicate_of: str = ''
    """Set when the item is a duplicate that the bank's policy stored anyway: the memory it repeats.
    It equals `memory_id` if the item became that memory's new version. Empty on a replay.
    """


@dataclasses.dataclass(kw_only=True, slots=True)
class BatchRetainResponse:
    """What became of each item of a batch."""

    results: list[RetainResult] = dataclasses.field(default_factory=list)
    """One for each item, in the same order."""


@dataclasses.dataclass(kw_only=True, slots=True)
class RetainResult:
    """The fields of `RetainResponse`, or an error."""

    stored: bool = False
    """True when the item was stored."""

    memory_id: str = ''
    """The memory that holds the item. Empty on error."""

    deduplicated: bool = False
    """True when the bank already held it."""

    degraded: list[str] = dataclasses.field(default_factory=list)
    """The indexes that do not have the memory yet."""

    error: ItemError | None = None
    """Why the item was refused. Absent on success."""

    pii_types: list[str] = dataclasses.field(default_factory=list)
    """The kinds of personal data that were found."""

    dropped_metadata_keys: list[str] = dataclasses.field(default_factory=list)
    """The metadata keys that were dropped."""

    duplicate_of: str = ''
    """The memory that the item repeats, if it was stored anyway."""


@dataclasses.dataclass(kw_only=True, slots=True)
class RecallResponse:
    """The memories that bear on a query."""

    hits: list[Hit] = dataclasses.field(default_factory=list)
    """Best first."""

    total_available: int = 0
    """How many relevant memories the search found, before `max_results` and `max_tokens`. It counts
    the candidates that were scored, not the whole bank.
    """

    truncated: bool = False
    """True when `max_results` or `max_tokens` left something out."""

    context: str = ''
    """The hits with their dates, as a block to put in a prompt. Empty when there are none."""

    recall_id: str = ''
    """Names this recall in Feedback, for a day. Empty when `read_only` is set."""

    degraded: list[str] = dataclasses.field(default_factory=list)
    """The arms that failed, ran late or are still catching up: `semantic`, `keyword`, `temporal` or
    `graph`. The hits come from the others. With `explain`, the trace says why.
    `reranker` says that they are in the order that they had without it. In the engine tier the
    one arm is `engine`.
    """

    tensions: list[Tension] = dataclasses.field(default_factory=list)
    """Pairs of hits from one bank that contradict each other, the latest said first. They are found
    by rules for English, among the first 30 hits.
    """

    trace: Trace | None = None
    """Set only with `explain`."""


@dataclasses.dataclass(kw_only=True, slots=True)
class Dispositions:
    """Traits from 1 to 5. The default, 3, adds no instruction."""

    skepticism: int = 0
    """1 takes memories at their word; 5 points out thin or conflicting evidence."""

    literalism: int = 0
    """1 draws inferences; 5 keeps to what was said."""

    empathy: int = 0
    """1 is terse and neutral; 5 attends to feelings."""


@dataclasses.dataclass(kw_only=True, slots=True)
class ReflectResponse:
    """An answer and what it rests on."""

    answer: str = ''
    """Cites sources by number, as in `[1]`."""

    sources: list[Hit] = dataclasses.field(default_factory=list)
    """The memories that the answer cites, each with its `citation` number. If a model answers without
    citing any, all those that it was shown.
    """

    usage: Usage | None = None
    """The LLM's token counts. Zero when none was called."""

    answered: bool = False
    """False when the bank holds no answer. `answer` then says so."""

    extractive: bool = False
    """True when the answer is the best passages, quoted, because no LLM is configured or it failed."""

    truncated: bool = False
    """True when `max_tokens` cut the answer short."""

    degraded: list[str] = dataclasses.field(default_factory=list)
    """As in Recall, with `llm` when the model failed, and `dispositions` when an engine ignored them."""

    recall_id: str = ''
    """Names the underlying recall in Feedback. Empty when `read_only` is set."""

    trace: Trace | None = None
    """Set only with `explain`."""


@dataclasses.dataclass(kw_only=True, slots=True)
class Usage:
    """What an LLM call cost."""

    input_tokens: int = 0
    """Tokens in the prompt."""

    output_tokens: int = 0
    """Tokens in the answer."""

    estimated: bool = False
    """True when the endpoint reported no counts, and these are the server's estimates."""


@dataclasses.dataclass(kw_only=True, slots=True)
class StreamReflectResponse:
    """Any number of `delta` messages, then one `result`."""

    delta: str | None = None
    """The next piece of the answer. The pieces, joined, are `result.answer`."""

    result: ReflectResponse | None = None
    """The whole response, as Reflect would give it."""


@dataclasses.dataclass(kw_only=True, slots=True)
class ForgetResponse:
    """What was erased."""

    deleted_count: int = 0
    """How many memories are gone. Derived memories go with their sources, and count only when they
    are named in `memory_ids`.
    """

    degraded: list[str] = dataclasses.field(default_factory=list)
    """The indexes that could not be reached. They are cleared when they return, and no recall can
    show a forgotten memory in the meantime.
    """


@dataclasses.dataclass(kw_only=True, slots=True)
class FeedbackResponse:
    """What the feedback changed. Both are 0 when the recall already had feedback."""

    strengthened: int = 0
    """How many memories now rank higher."""

    weakened: int = 0
    """How many memories now rank lower."""


@dataclasses.dataclass(kw_only=True, slots=True)
class GetNeighbourhoodResponse:
    """A memory and those around it."""

    memory: Memory | None = None
    """The memory that was named."""

    neighbours: list[Neighbour] = dataclasses.field(default_factory=list)
    """Each once: nearest first, then strongest first."""

    truncated: bool = False
    """True when `max_results`, or the size of the reply, left some out."""


@dataclasses.dataclass(kw_only=True, slots=True)
class Neighbour:
    """A memory that links lead to."""

    memory: Memory | None = None
    """With its own links."""

    depth: int = 0
    """The fewest links that lead to it."""

    strength: float = 0.0
    """The product of the weights on the strongest path of that length."""


@dataclasses.dataclass(kw_only=True, slots=True)
class ListMemoriesResponse:
    """One page of memories."""

    memories: list[Memory] = dataclasses.field(default_factory=list)
    """Oldest first."""

    next_page_token: str = ''
    """Empty on the last page."""


@dataclasses.dataclass(kw_only=True, slots=True)
class ListMemoryVersionsResponse:
    """One page of versions."""

    versions: list[Memory] = dataclasses.field(default_factory=list)
    """Oldest first, so the last of all is the current one. A forgotten version leaves a gap in the
    numbers.
    """

    next_page_token: str = ''
    """Empty on the last page."""


@dataclasses.dataclass(kw_only=True, slots=True)
class Provider:
    """Something that the server relies on, built in or a plugin. It holds no secret."""

    kind: str = ''
    """`ledger`, or a kind of the plugin protocol, such as `vector_store` or `embedder`."""

    name: str = ''
    """A built-in provider's name in the configuration, or what a plugin calls itself. Like the
    version and capabilities, it is empty until a plugin has been reached, and then the latest known.
    """

    version: str = ''
    """A plugin's own version, or the server's."""

    address: str = ''
    """A plugin's address or module. Empty for a built-in provider."""

    protocol_version: int = 0
    """The version of the plugin protocol that was agreed. 0 for a built-in provider."""

    capabilities: dict[str, Any] = dataclasses.field(default_factory=dict)
    """The kind's capabilities message in the plugin protocol, as JSON with the proto's field names."""

    health: ProviderHealth = ProviderHealth.UNSPECIFIED
    """As found during this call."""

    problem: str = ''
    """Why it is not serving, for people."""

    required: bool = False
    """True when the server is not ready without it."""

    instance: str = ''
    """Tells providers of one kind apart: an export sink's `name`. Empty where a kind has only one."""


@dataclasses.dataclass(kw_only=True, slots=True)
class ListProvidersResponse:
    """The providers of the replica that answered."""

    providers: list[Provider] = dataclasses.field(default_factory=list)
    """A plugin has one for each kind that it is used as."""
