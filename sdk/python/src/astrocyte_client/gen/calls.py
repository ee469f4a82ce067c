# Generated from the protos by `npm run generate`. Do not edit.
"""A typed method for each RPC."""

from __future__ import annotations

from collections.abc import AsyncGenerator, Generator, Mapping, Sequence
from datetime import datetime, timedelta
from typing import Any

from .._async_transport import AsyncTransport
from .._transport import Transport
from .models import *
from .v1 import admin_service_pb2  # Registers its descriptors.
from .v1 import memory_service_pb2  # Registers its descriptors.


class AdminCalls:
    """Looks after the service. docs/access-control.md says what permission each call needs.

    The indexes are `semantic`, `keyword` and `graph` or, in the engine tier, `engine`. Each is a copy
    of what the ledger holds.
    Errors carry an `ErrorDetail`.
    """

    def __init__(self, transport: Transport) -> None:
        self._transport = transport

    def reindex(
        self,
        *,
        indexes: Sequence[str] | None = None,
        bank_id: str | None = None,
        timeout: float | None = None,
    ) -> Generator[ReindexResponse, None, None]:
        """Rebuilds indexes from the ledger while the service answers: writes every version again, embeds
        those that the current model has not seen, and removes entries that the ledger lacks. Recall
        says `degraded` for a bank until its turn has come.

        The stream ends when the work is done, and the work goes on if the caller leaves. If an index
        cannot be reached or written, the call ends with UNAVAILABLE and names it. Work that had been
        queued by then is done when the index is back.

        Args:
            indexes: The names of the indexes. Empty: all of them.
            bank_id: The one bank to rebuild. Empty: all of them.
            timeout: Seconds for the call, retries included. By default, the client's.
        """
        _fields: dict[str, object] = {
            "indexes": indexes,
            "bank_id": bank_id,
        }
        _result: Generator[ReindexResponse, None, None] = self._transport.stream("astrocyte.v1.AdminService.Reindex", _fields, timeout)
        return _result

    def diagnose(
        self,
        *,
        skip_drift: bool | None = None,
        timeout: float | None = None,
    ) -> DiagnoseResponse:
        """Checks each dependency, and compares each index with the ledger. It repairs nothing. What it
        finds wrong is in the reply, and is not an error.

        Args:
            skip_drift: Leaves out the comparison with the ledger, which reads every entry of every index.
            timeout: Seconds for the call, retries included. By default, the client's.
        """
        _fields: dict[str, object] = {
            "skip_drift": skip_drift,
        }
        _result: DiagnoseResponse = self._transport.call("astrocyte.v1.AdminService.Diagnose", _fields, timeout)
        return _result

    def list_providers(
        self,
        *,
        timeout: float | None = None,
    ) -> ListProvidersResponse:
        """Lists the providers in use, built in or plugins, and asks each whether it is serving.

        Args:
            timeout: Seconds for the call, retries included. By default, the client's.
        """
        _fields: dict[str, object] = {
        }
        _result: ListProvidersResponse = self._transport.call("astrocyte.v1.AdminService.ListProviders", _fields, timeout)
        return _result

    def create_bank(
        self,
        *,
        bank_id: str | None = None,
        owner: str | None = None,
        settings: Mapping[str, Any] | None = None,
        timeout: float | None = None,
    ) -> CreateBankResponse:
        """Creates a bank, or gives ALREADY_EXISTS.

        Args:
            bank_id: Required.
            owner: Default: the caller.
            settings: As in `Bank`.
            timeout: Seconds for the call, retries included. By default, the client's.
        """
        _fields: dict[str, object] = {
            "bank_id": bank_id,
            "owner": owner,
            "settings": settings,
        }
        _result: CreateBankResponse = self._transport.call("astrocyte.v1.AdminService.CreateBank", _fields, timeout)
        return _result

    def get_bank(
        self,
        *,
        bank_id: str | None = None,
        timeout: float | None = None,
    ) -> GetBankResponse:
        """Returns a bank with its policy, or NOT_FOUND.

        Args:
            bank_id: Required.
            timeout: Seconds for the call, retries included. By default, the client's.
        """
        _fields: dict[str, object] = {
            "bank_id": bank_id,
        }
        _result: GetBankResponse = self._transport.call("astrocyte.v1.AdminService.GetBank", _fields, timeout)
        return _result

    def list_banks(
        self,
        *,
        page_size: int | None = None,
        page_token: str | None = None,
        timeout: float | None = None,
    ) -> ListBanksResponse:
        """Pages through all banks.

        Args:
            page_size: The most banks in the page. Default 100, at most 1,000.
            page_token: From the previous page.
            timeout: Seconds for the call, retries included. By default, the client's.
        """
        _fields: dict[str, object] = {
            "page_size": page_size,
            "page_token": page_token,
        }
        _result: ListBanksResponse = self._transport.call("astrocyte.v1.AdminService.ListBanks", _fields, timeout)
        return _result

    def iter_banks(
        self,
        *,
        page_size: int | None = None,
        page_token: str | None = None,
        timeout: float | None = None,
    ) -> Generator[Bank, None, None]:
        """Yields the items of every page of `list_banks`. Each page has its own `timeout`.

        Args:
            page_size: The most banks in the page. Default 100, at most 1,000.
            page_token: From the previous page.
            timeout: Seconds for the call, retries included. By default, the client's.
        """
        _fields: dict[str, object] = {
            "page_size": page_size,
            "page_token": page_token,
        }
        _result: Generator[Bank, None, None] = self._transport.items("astrocyte.v1.AdminService.ListBanks", _fields, timeout)
        return _result

    def configure_bank(
        self,
        *,
        bank_id: str | None = None,
        settings: Mapping[str, Any] | None = None,
        owner: str | None = None,
        timeout: float | None = None,
    ) -> ConfigureBankResponse:
        """Changes a bank's policy or owner, on every replica at once.

        Args:
            bank_id: Required.
            settings: Replaces all its settings. An empty struct clears them.
            owner: The new owner, or empty for none.
            timeout: Seconds for the call, retries included. By default, the client's.
        """
        _fields: dict[str, object] = {
            "bank_id": bank_id,
            "settings": settings,
            "owner": owner,
        }
        _result: ConfigureBankResponse = self._transport.call("astrocyte.v1.AdminService.ConfigureBank", _fields, timeout)
        return _result

    def delete_bank(
        self,
        *,
        bank_id: str | None = None,
        reason: str | None = None,
        timeout: float | None = None,
    ) -> DeleteBankResponse:
        """Erases a bank with its memories, settings and run-time grants. Its audit records stay.

        Args:
            bank_id: Required.
            reason: Why, for the audit log.
            timeout: Seconds for the call, retries included. By default, the client's.
        """
        _fields: dict[str, object] = {
            "bank_id": bank_id,
            "reason": reason,
        }
        _result: DeleteBankResponse = self._transport.call("astrocyte.v1.AdminService.DeleteBank", _fields, timeout)
        return _result

    def get_bank_health(
        self,
        *,
        bank_id: str | None = None,
        fresh: bool | None = None,
        trend_days: int | None = None,
        timeout: float | None = None,
    ) -> GetBankHealthResponse:
        """Gives a bank's health, with its issues and what to do about them.

        Args:
            bank_id: Required.
            fresh: Assesses it now, and stores that. Otherwise it is assessed only if nothing is stored.
            trend_days: How many days of `trend` to add, as far as they are kept. Default none, at most 31.
            timeout: Seconds for the call, retries included. By default, the client's.
        """
        _fields: dict[str, object] = {
            "bank_id": bank_id,
            "fresh": fresh,
            "trend_days": trend_days,
        }
        _result: GetBankHealthResponse = self._transport.call("astrocyte.v1.AdminService.GetBankHealth", _fields, timeout)
        return _result

    def list_bank_health(
        self,
        *,
        page_size: int | None = None,
        page_token: str | None = None,
        fresh: bool | None = None,
        trend_days: int | None = None,
        timeout: float | None = None,
    ) -> ListBankHealthResponse:
        """Pages through the health of all banks.

        Args:
            page_size: The most entries in the page. Default 100, at most 1,000.
            page_token: From the previous page.
            fresh: As in `GetBankHealthRequest`.
            trend_days: As in `GetBankHealthRequest`.
            timeout: Seconds for the call, retries included. By default, the client's.
        """
        _fields: dict[str, object] = {
            "page_size": page_size,
            "page_token": page_token,
            "fresh": fresh,
            "trend_days": trend_days,
        }
        _result: ListBankHealthResponse = self._transport.call("astrocyte.v1.AdminService.ListBankHealth", _fields, timeout)
        return _result

    def iter_bank_health(
        self,
        *,
        page_size: int | None = None,
        page_token: str | None = None,
        fresh: bool | None = None,
        trend_days: int | None = None,
        timeout: float | None = None,
    ) -> Generator[BankHealth, None, None]:
        """Yields the items of every page of `list_bank_health`. Each page has its own `timeout`.

        Args:
            page_size: The most entries in the page. Default 100, at most 1,000.
            page_token: From the previous page.
            fresh: As in `GetBankHealthRequest`.
            trend_days: As in `GetBankHealthRequest`.
            timeout: Seconds for the call, retries included. By default, the client's.
        """
        _fields: dict[str, object] = {
            "page_size": page_size,
            "page_token": page_token,
            "fresh": fresh,
            "trend_days": trend_days,
        }
        _result: Generator[BankHealth, None, None] = self._transport.items("astrocyte.v1.AdminService.ListBankHealth", _fields, timeout)
        return _result

    def get_utilization_report(
        self,
        *,
        bank_id: str | None = None,
        fresh: bool | None = None,
        timeout: float | None = None,
    ) -> GetUtilizationReportResponse:
        """Says which of a bank's memories are being used.

        Args:
            bank_id: Required.
            fresh: Makes the report now, and stores it. Otherwise it is made only if none is stored.
            timeout: Seconds for the call, retries included. By default, the client's.
        """
        _fields: dict[str, object] = {
            "bank_id": bank_id,
            "fresh": fresh,
        }
        _result: GetUtilizationReportResponse = self._transport.call("astrocyte.v1.AdminService.GetUtilizationReport", _fields, timeout)
        return _result

    def get_quality_trends(
        self,
        *,
        bank_id: str | None = None,
        period_days: int | None = None,
        granularity: str | None = None,
        timeout: float | None = None,
    ) -> GetQualityTrendsResponse:
        """Gives a bank's traffic and its quality over time.

        Args:
            bank_id: Required.
            period_days: How many UTC days, today among them. Default 30, and at most `trends_retention_days`.
            granularity: `hourly` (for at most 90 days), `daily` (the default) or `weekly`. Weeks begin on Monday.
            timeout: Seconds for the call, retries included. By default, the client's.
        """
        _fields: dict[str, object] = {
            "bank_id": bank_id,
            "period_days": period_days,
            "granularity": granularity,
        }
        _result: GetQualityTrendsResponse = self._transport.call("astrocyte.v1.AdminService.GetQualityTrends", _fields, timeout)
        return _result

    def resume_bank(
        self,
        *,
        bank_id: str | None = None,
        reason: str | None = None,
        timeout: float | None = None,
    ) -> ResumeBankResponse:
        """Ends a noisy bank's warning, throttle or pause, on every replica at once. Its traffic so far
        no longer counts against it.

        Args:
            bank_id: Required.
            reason: Why, for the audit log.
            timeout: Seconds for the call, retries included. By default, the client's.
        """
        _fields: dict[str, object] = {
            "bank_id": bank_id,
            "reason": reason,
        }
        _result: ResumeBankResponse = self._transport.call("astrocyte.v1.AdminService.ResumeBank", _fields, timeout)
        return _result

    def create_grant(
        self,
        *,
        bank_id: str | None = None,
        principal: str | None = None,
        permissions: Sequence[str] | None = None,
        timeout: float | None = None,
    ) -> CreateGrantResponse:
        """Makes a grant, which holds on every replica at once.

        Args:
            bank_id: Required.
            principal: Required.
            permissions: At least one. `*` stands for all four.
            timeout: Seconds for the call, retries included. By default, the client's.
        """
        _fields: dict[str, object] = {
            "bank_id": bank_id,
            "principal": principal,
            "permissions": permissions,
        }
        _result: CreateGrantResponse = self._transport.call("astrocyte.v1.AdminService.CreateGrant", _fields, timeout)
        return _result

    def list_grants(
        self,
        *,
        bank_id: str | None = None,
        page_size: int | None = None,
        page_token: str | None = None,
        timeout: float | None = None,
    ) -> ListGrantsResponse:
        """Pages through the grants, from the configuration and from run time.

        Args:
            bank_id: Only those made on exactly this bank or pattern. Empty: all of them.
            page_size: The most entries in the page. Default 100, at most 1,000.
            page_token: From the previous page.
            timeout: Seconds for the call, retries included. By default, the client's.
        """
        _fields: dict[str, object] = {
            "bank_id": bank_id,
            "page_size": page_size,
            "page_token": page_token,
        }
        _result: ListGrantsResponse = self._transport.call("astrocyte.v1.AdminService.ListGrants", _fields, timeout)
        return _result

    def iter_grants(
        self,
        *,
        bank_id: str | None = None,
        page_size: int | None = None,
        page_token: str | None = None,
        timeout: float | None = None,
    ) -> Generator[Grant, None, None]:
        """Yields the items of every page of `list_grants`. Each page has its own `timeout`.

        Args:
            bank_id: Only those made on exactly this bank or pattern. Empty: all of them.
            page_size: The most entries in the page. Default 100, at most 1,000.
            page_token: From the previous page.
            timeout: Seconds for the call, retries included. By default, the client's.
        """
        _fields: dict[str, object] = {
            "bank_id": bank_id,
            "page_size": page_size,
            "page_token": page_token,
        }
        _result: Generator[Grant, None, None] = self._transport.items("astrocyte.v1.AdminService.ListGrants", _fields, timeout)
        return _result

    def revoke_grant(
        self,
        *,
        bank_id: str | None = None,
        grant_id: str | None = None,
        timeout: float | None = None,
    ) -> RevokeGrantResponse:
        """Ends a run-time grant, on every replica at once.

        Args:
            bank_id: Required. The bank or pattern, as in the grant.
            grant_id: Required.
            timeout: Seconds for the call, retries included. By default, the client's.
        """
        _fields: dict[str, object] = {
            "bank_id": bank_id,
            "grant_id": grant_id,
        }
        _result: RevokeGrantResponse = self._transport.call("astrocyte.v1.AdminService.RevokeGrant", _fields, timeout)
        return _result

    def create_api_key(
        self,
        *,
        principal: str | None = None,
        banks: Sequence[str] | None = None,
        permissions: Sequence[str] | None = None,
        name: str | None = None,
        expires_at: datetime | None = None,
        timeout: float | None = None,
    ) -> CreateApiKeyResponse:
        """Makes a key for a principal.

        Args:
            principal: Required.
            banks: Its banks.
            permissions: Its permissions.
            name: What it is for.
            expires_at: When it stops working.
            timeout: Seconds for the call, retries included. By default, the client's.
        """
        _fields: dict[str, object] = {
            "principal": principal,
            "banks": banks,
            "permissions": permissions,
            "name": name,
            "expires_at": expires_at,
        }
        _result: CreateApiKeyResponse = self._transport.call("astrocyte.v1.AdminService.CreateApiKey", _fields, timeout)
        return _result

    def list_api_keys(
        self,
        *,
        principal: str | None = None,
        page_size: int | None = None,
        page_token: str | None = None,
        timeout: float | None = None,
    ) -> ListApiKeysResponse:
        """Pages through the keys.

        Args:
            principal: Only those of this principal. Empty: all of them.
            page_size: The most entries in the page. Default 100, at most 1,000.
            page_token: From the previous page.
            timeout: Seconds for the call, retries included. By default, the client's.
        """
        _fields: dict[str, object] = {
            "principal": principal,
            "page_size": page_size,
            "page_token": page_token,
        }
        _result: ListApiKeysResponse = self._transport.call("astrocyte.v1.AdminService.ListApiKeys", _fields, timeout)
        return _result

    def iter_api_keys(
        self,
        *,
        principal: str | None = None,
        page_size: int | None = None,
        page_token: str | None = None,
        timeout: float | None = None,
    ) -> Generator[ApiKey, None, None]:
        """Yields the items of every page of `list_api_keys`. Each page has its own `timeout`.

        Args:
            principal: Only those of this principal. Empty: all of them.
            page_size: The most entries in the page. Default 100, at most 1,000.
            page_token: From the previous page.
            timeout: Seconds for the call, retries included. By default, the client's.
        """
        _fields: dict[str, object] = {
            "principal": principal,
            "page_size": page_size,
            "page_token": page_token,
        }
        _result: Generator[ApiKey, None, None] = self._transport.items("astrocyte.v1.AdminService.ListApiKeys", _fields, timeout)
        return _result

    def revoke_api_key(
        self,
        *,
        key_id: str | None = None,
        timeout: float | None = None,
    ) -> RevokeApiKeyResponse:
        """Stops a key from working, on every replica at once.

        Args:
            key_id: Required.
            timeout: Seconds for the call, retries included. By default, the client's.
        """
        _fields: dict[str, object] = {
            "key_id": key_id,
        }
        _result: RevokeApiKeyResponse = self._transport.call("astrocyte.v1.AdminService.RevokeApiKey", _fields, timeout)
        return _result

    def set_hold(
        self,
        *,
        bank_id: str | None = None,
        hold_id: str | None = None,
        reason: str | None = None,
        timeout: float | None = None,
    ) -> SetHoldResponse:
        """Sets a legal hold on a bank.

        Args:
            bank_id: Required. The bank must exist.
            hold_id: Required, and not in use in the bank. A bank has at most 1,000 holds.
            reason: Why. It stays in the audit log.
            timeout: Seconds for the call, retries included. By default, the client's.
        """
        _fields: dict[str, object] = {
            "bank_id": bank_id,
            "hold_id": hold_id,
            "reason": reason,
        }
        _result: SetHoldResponse = self._transport.call("astrocyte.v1.AdminService.SetHold", _fields, timeout)
        return _result

    def release_hold(
        self,
        *,
        bank_id: str | None = None,
        hold_id: str | None = None,
        timeout: float | None = None,
    ) -> ReleaseHoldResponse:
        """Releases a legal hold.

        Args:
            bank_id: Required.
            hold_id: Required.
            timeout: Seconds for the call, retries included. By default, the client's.
        """
        _fields: dict[str, object] = {
            "bank_id": bank_id,
            "hold_id": hold_id,
        }
        _result: ReleaseHoldResponse = self._transport.call("astrocyte.v1.AdminService.ReleaseHold", _fields, timeout)
        return _result

    def list_holds(
        self,
        *,
        bank_id: str | None = None,
        timeout: float | None = None,
    ) -> ListHoldsResponse:
        """Lists a bank's legal holds.

        Args:
            bank_id: Required.
            timeout: Seconds for the call, retries included. By default, the client's.
        """
        _fields: dict[str, object] = {
            "bank_id": bank_id,
        }
        _result: ListHoldsResponse = self._transport.call("astrocyte.v1.AdminService.ListHolds", _fields, timeout)
        return _result

    def run_lifecycle(
        self,
        *,
        bank_id: str | None = None,
        dry_run: bool | None = None,
        timeout: float | None = None,
    ) -> RunLifecycleResponse:
        """Archives and erases by age now, as the schedule would.

        Args:
            bank_id: Empty: every bank that has lifecycle enabled.
            dry_run: Counts what would happen, and changes nothing.
            timeout: Seconds for the call, retries included. By default, the client's.
        """
        _fields: dict[str, object] = {
            "bank_id": bank_id,
            "dry_run": dry_run,
        }
        _result: RunLifecycleResponse = self._transport.call("astrocyte.v1.AdminService.RunLifecycle", _fields, timeout)
        return _result

    def list_archived_memories(
        self,
        *,
        bank_id: str | None = None,
        page_size: int | None = None,
        page_token: str | None = None,
        timeout: float | None = None,
    ) -> ListArchivedMemoriesResponse:
        """Pages through a bank's archived memories.

        Args:
            bank_id: Required.
            page_size: The most entries in the page. Default 100, at most 1,000.
            page_token: From the previous page.
            timeout: Seconds for the call, retries included. By default, the client's.
        """
        _fields: dict[str, object] = {
            "bank_id": bank_id,
            "page_size": page_size,
            "page_token": page_token,
        }
        _result: ListArchivedMemoriesResponse = self._transport.call("astrocyte.v1.AdminService.ListArchivedMemories", _fields, timeout)
        return _result

    def iter_archived_memories(
        self,
        *,
        bank_id: str | None = None,
        page_size: int | None = None,
        page_token: str | None = None,
        timeout: float | None = None,
    ) -> Generator[Memory, None, None]:
        """Yields the items of every page of `list_archived_memories`. Each page has its own `timeout`.

        Args:
            bank_id: Required.
            page_size: The most entries in the page. Default 100, at most 1,000.
            page_token: From the previous page.
            timeout: Seconds for the call, retries included. By default, the client's.
        """
        _fields: dict[str, object] = {
            "bank_id": bank_id,
            "page_size": page_size,
            "page_token": page_token,
        }
        _result: Generator[Memory, None, None] = self._transport.items("astrocyte.v1.AdminService.ListArchivedMemories", _fields, timeout)
        return _result

    def restore_memories(
        self,
        *,
        bank_id: str | None = None,
        memory_ids: Sequence[str] | None = None,
        timeout: float | None = None,
    ) -> RestoreMemoriesResponse:
        """Brings archived memories back into recall.

        Args:
            bank_id: Required.
            memory_ids: At least one. Ids that are not in the archive are passed over.
            timeout: Seconds for the call, retries included. By default, the client's.
        """
        _fields: dict[str, object] = {
            "bank_id": bank_id,
            "memory_ids": memory_ids,
        }
        _result: RestoreMemoriesResponse = self._transport.call("astrocyte.v1.AdminService.RestoreMemories", _fields, timeout)
        return _result

    def export_bank(
        self,
        *,
        bank_id: str | None = None,
        include_embeddings: bool | None = None,
        timeout: float | None = None,
    ) -> Generator[ExportBankResponse, None, None]:
        """Streams a bank as the lines of an AMA archive, as it stood when the call began.

        Args:
            bank_id: The bank.
            include_embeddings: Adds each version's vectors under the server's present model, so that a server with the same
                model can import them without running it.
            timeout: Seconds for the call, retries included. By default, the client's.
        """
        _fields: dict[str, object] = {
            "bank_id": bank_id,
            "include_embeddings": include_embeddings,
        }
        _result: Generator[ExportBankResponse, None, None] = self._transport.stream("astrocyte.v1.AdminService.ExportBank", _fields, timeout)
        return _result

    def import_bank(
        self,
        *,
        bank_id: str | None = None,
        header: str | None = None,
        lines: Sequence[str] | None = None,
        first_line: int | None = None,
        on_conflict: str | None = None,
        import_id: str | None = None,
        total_lines: int | None = None,
        timeout: float | None = None,
    ) -> ImportBankResponse:
        """Imports a run of an archive's lines, under the bank's policy. A run may be sent again. A bad
        line is reported in the reply, and only a bad header or request fails the call.

        Args:
            bank_id: The bank to import into, which is created if need be. No bank named in the archive is touched.
            header: The archive's first line, with every run.
            lines: Up to 1,000 consecutive lines from after the header. Blank ones are passed over.
            first_line: The number of the first of them in the file. 0 means 2, the line after the header.
            on_conflict: What to do with a memory whose id or `document_id` the bank has: `skip` (the default),
                `overwrite` or `error`.
            import_id: Any unique text, the same for all runs of one import. With it, a line that is resent within a
                week counts as imported again and not as a conflict, and cannot bring back a forgotten memory.
            total_lines: Marks the last run, which must end with the last line that is not blank: how many such lines
                the file has after its header. The server then says whether the archive is whole.
            timeout: Seconds for the call, retries included. By default, the client's.
        """
        _fields: dict[str, object] = {
            "bank_id": bank_id,
            "header": header,
            "lines": lines,
            "first_line": first_line,
            "on_conflict": on_conflict,
            "import_id": import_id,
            "total_lines": total_lines,
        }
        _result: ImportBankResponse = self._transport.call("astrocyte.v1.AdminService.ImportBank", _fields, timeout)
        return _result

    def backup(
        self,
        *,
        timeout: float | None = None,
    ) -> Generator[BackupResponse, None, None]:
        """Streams a consistent copy of the embedded ledger. FAILED_PRECONDITION on PostgreSQL.

        Args:
            timeout: Seconds for the call, retries included. By default, the client's.
        """
        _fields: dict[str, object] = {
        }
        _result: Generator[BackupResponse, None, None] = self._transport.stream("astrocyte.v1.AdminService.Backup", _fields, timeout)
        return _result

    def query_audit(
        self,
        *,
        bank_id: str | None = None,
        page_size: int | None = None,
        page_token: str | None = None,
        actor: str | None = None,
        event_type: str | None = None,
        start_time: datetime | None = None,
        end_time: datetime | None = None,
        history_of: str | None = None,
        timeout: float | None = None,
    ) -> QueryAuditResponse:
        """Pages through the audit log.

        Args:
            bank_id: Only this bank, from when it was last created. Empty: everything.
            page_size: The most entries in the page. Default 100, at most 1,000.
            page_token: From the previous page.
            actor: Only what this principal did, or had done on its behalf.
            event_type: Only this type of event.
            start_time: Only at or after this time.
            end_time: Only at or before this time.
            history_of: In place of `bank_id`: all that was ever recorded under this bank id, earlier banks of that
                name included. It takes the same permission as reading everything.
            timeout: Seconds for the call, retries included. By default, the client's.
        """
        _fields: dict[str, object] = {
            "bank_id": bank_id,
            "page_size": page_size,
            "page_token": page_token,
            "actor": actor,
            "event_type": event_type,
            "start_time": start_time,
            "end_time": end_time,
            "history_of": history_of,
        }
        _result: QueryAuditResponse = self._transport.call("astrocyte.v1.AdminService.QueryAudit", _fields, timeout)
        return _result

    def iter_audit(
        self,
        *,
        bank_id: str | None = None,
        page_size: int | None = None,
        page_token: str | None = None,
        actor: str | None = None,
        event_type: str | None = None,
        start_time: datetime | None = None,
        end_time: datetime | None = None,
        history_of: str | None = None,
        timeout: float | None = None,
    ) -> Generator[AuditRecord, None, None]:
        """Yields the items of every page of `query_audit`. Each page has its own `timeout`.

        Args:
            bank_id: Only this bank, from when it was last created. Empty: everything.
            page_size: The most entries in the page. Default 100, at most 1,000.
            page_token: From the previous page.
            actor: Only what this principal did, or had done on its behalf.
            event_type: Only this type of event.
            start_time: Only at or after this time.
            end_time: Only at or before this time.
            history_of: In place of `bank_id`: all that was ever recorded under this bank id, earlier banks of that
                name included. It takes the same permission as reading everything.
            timeout: Seconds for the call, retries included. By default, the client's.
        """
        _fields: dict[str, object] = {
            "bank_id": bank_id,
            "page_size": page_size,
            "page_token": page_token,
            "actor": actor,
            "event_type": event_type,
            "start_time": start_time,
            "end_time": end_time,
            "history_of": history_of,
        }
        _result: Generator[AuditRecord, None, None] = self._transport.items("astrocyte.v1.AdminService.QueryAudit", _fields, timeout)
        return _result

    def verify_audit(
        self,
        *,
        bank_id: str | None = None,
        expected_heads: Sequence[AuditHead | Mapping[str, Any]] | None = None,
        timeout: float | None = None,
    ) -> VerifyAuditResponse:
        """Checks the audit log's hash chains.

        Args:
            bank_id: Only this bank's chain. Empty: every chain.
            expected_heads: Heads from an earlier reply, which the chains must still hold. At most 10,000.
            timeout: Seconds for the call, retries included. By default, the client's.
        """
        _fields: dict[str, object] = {
            "bank_id": bank_id,
            "expected_heads": expected_heads,
        }
        _result: VerifyAuditResponse = self._transport.call("astrocyte.v1.AdminService.VerifyAudit", _fields, timeout)
        return _result

    def list_jobs(
        self,
        *,
        timeout: float | None = None,
    ) -> ListJobsResponse:
        """Lists the background work, with its backlog and last outcome.

        Args:
            timeout: Seconds for the call, retries included. By default, the client's.
        """
        _fields: dict[str, object] = {
        }
        _result: ListJobsResponse = self._transport.call("astrocyte.v1.AdminService.ListJobs", _fields, timeout)
        return _result

    def run_job(
        self,
        *,
        name: str | None = None,
        timeout: float | None = None,
    ) -> RunJobResponse:
        """Makes a job due now.

        Args:
            name: Required.
            timeout: Seconds for the call, retries included. By default, the client's.
        """
        _fields: dict[str, object] = {
            "name": name,
        }
        _result: RunJobResponse = self._transport.call("astrocyte.v1.AdminService.RunJob", _fields, timeout)
        return _result

    def skip_events(
        self,
        *,
        consumer: str | None = None,
        bank_id: str | None = None,
        through_sequence: int | None = None,
        timeout: float | None = None,
    ) -> SkipEventsResponse:
        """Makes a hook or a sink go on without events that it refuses.

        Args:
            consumer: Required. Its name in ListJobs.
            bank_id: The bank. Empty for the events of the whole service.
            through_sequence: Required. The consumer goes on after this event.
            timeout: Seconds for the call, retries included. By default, the client's.
        """
        _fields: dict[str, object] = {
            "consumer": consumer,
            "bank_id": bank_id,
            "through_sequence": through_sequence,
        }
        _result: SkipEventsResponse = self._transport.call("astrocyte.v1.AdminService.SkipEvents", _fields, timeout)
        return _result

    def list_derivations(
        self,
        *,
        bank_id: str | None = None,
        failed_only: bool | None = None,
        page_size: int | None = None,
        page_token: str | None = None,
        timeout: float | None = None,
    ) -> ListDerivationsResponse:
        """Pages through the LLM's unfinished jobs, with why each failed or waits.

        Args:
            bank_id: Empty: all banks.
            failed_only: Lists only the work that has used up its attempts.
            page_size: Default 100, at most 1,000.
            page_token: From the previous page.
            timeout: Seconds for the call, retries included. By default, the client's.
        """
        _fields: dict[str, object] = {
            "bank_id": bank_id,
            "failed_only": failed_only,
            "page_size": page_size,
            "page_token": page_token,
        }
        _result: ListDerivationsResponse = self._transport.call("astrocyte.v1.AdminService.ListDerivations", _fields, timeout)
        return _result

    def iter_derivations(
        self,
        *,
        bank_id: str | None = None,
        failed_only: bool | None = None,
        page_size: int | None = None,
        page_token: str | None = None,
        timeout: float | None = None,
    ) -> Generator[Derivation, None, None]:
        """Yields the items of every page of `list_derivations`. Each page has its own `timeout`.

        Args:
            bank_id: Empty: all banks.
            failed_only: Lists only the work that has used up its attempts.
            page_size: Default 100, at most 1,000.
            page_token: From the previous page.
            timeout: Seconds for the call, retries included. By default, the client's.
        """
        _fields: dict[str, object] = {
            "bank_id": bank_id,
            "failed_only": failed_only,
            "page_size": page_size,
            "page_token": page_token,
        }
        _result: Generator[Derivation, None, None] = self._transport.items("astrocyte.v1.AdminService.ListDerivations", _fields, timeout)
        return _result

    def retry_derivations(
        self,
        *,
        bank_id: str | None = None,
        timeout: float | None = None,
    ) -> RetryDerivationsResponse:
        """Gives the LLM's failed jobs their attempts again.

        Args:
            bank_id: Empty: all banks.
            timeout: Seconds for the call, retries included. By default, the client's.
        """
        _fields: dict[str, object] = {
            "bank_id": bank_id,
        }
        _result: RetryDerivationsResponse = self._transport.call("astrocyte.v1.AdminService.RetryDerivations", _fields, timeout)
        return _result

    def queue_derivations(
        self,
        *,
        bank_id: str | None = None,
        timeout: float | None = None,
    ) -> QueueDerivationsResponse:
        """Queues the LLM's work on the memories of a bank that have not had it.

        Args:
            bank_id: Required.
            timeout: Seconds for the call, retries included. By default, the client's.
        """
        _fields: dict[str, object] = {
            "bank_id": bank_id,
        }
        _result: QueueDerivationsResponse = self._transport.call("astrocyte.v1.AdminService.QueueDerivations", _fields, timeout)
        return _result

    def list_llm_usage(
        self,
        *,
        bank_id: str | None = None,
        days: int | None = None,
        page_size: int | None = None,
        page_token: str | None = None,
        timeout: float | None = None,
    ) -> ListLlmUsageResponse:
        """Pages through the LLM's calls and tokens, by day, bank and purpose.

        Args:
            bank_id: Empty: all banks.
            days: How many days, ending with today. Default 30, at most 36,500.
            page_size: Default 100, at most 1,000.
            page_token: From the previous page.
            timeout: Seconds for the call, retries included. By default, the client's.
        """
        _fields: dict[str, object] = {
            "bank_id": bank_id,
            "days": days,
            "page_size": page_size,
            "page_token": page_token,
        }
        _result: ListLlmUsageResponse = self._transport.call("astrocyte.v1.AdminService.ListLlmUsage", _fields, timeout)
        return _result

    def iter_llm_usage(
        self,
        *,
        bank_id: str | None = None,
        days: int | None = None,
        page_size: int | None = None,
        page_token: str | None = None,
        timeout: float | None = None,
    ) -> Generator[LlmUsage, None, None]:
        """Yields the items of every page of `list_llm_usage`. Each page has its own `timeout`.

        Args:
            bank_id: Empty: all banks.
            days: How many days, ending with today. Default 30, at most 36,500.
            page_size: Default 100, at most 1,000.
            page_token: From the previous page.
            timeout: Seconds for the call, retries included. By default, the client's.
        """
        _fields: dict[str, object] = {
            "bank_id": bank_id,
            "days": days,
            "page_size": page_size,
            "page_token": page_token,
        }
        _result: Generator[LlmUsage, None, None] = self._transport.items("astrocyte.v1.AdminService.ListLlmUsage", _fields, timeout)
        return _result


class AsyncAdminCalls:
    """Looks after the service. docs/access-control.md says what permission each call needs.

    The indexes are `semantic`, `keyword` and `graph` or, in the engine tier, `engine`. Each is a copy
    of what the ledger holds.
    Errors carry an `ErrorDetail`.
    """

    def __init__(self, transport: AsyncTransport) -> None:
        self._transport = transport

    def reindex(
        self,
        *,
        indexes: Sequence[str] | None = None,
        bank_id: str | None = None,
        timeout: float | None = None,
    ) -> AsyncGenerator[ReindexResponse, None]:
        """Rebuilds indexes from the ledger while the service answers: writes every version again, embeds
        those that the current model has not seen, and removes entries that the ledger lacks. Recall
        says `degraded` for a bank until its turn has come.

        The stream ends when the work is done, and the work goes on if the caller leaves. If an index
        cannot be reached or written, the call ends with UNAVAILABLE and names it. Work that had been
        queued by then is done when the index is back.

        Args:
            indexes: The names of the indexes. Empty: all of them.
            bank_id: The one bank to rebuild. Empty: all of them.
            timeout: Seconds for the call, retries included. By default, the client's.
        """
        _fields: dict[str, object] = {
            "indexes": indexes,
            "bank_id": bank_id,
        }
        _result: AsyncGenerator[ReindexResponse, None] = self._transport.stream("astrocyte.v1.AdminService.Reindex", _fields, timeout)
        return _result

    async def diagnose(
        self,
        *,
        skip_drift: bool | None = None,
        timeout: float | None = None,
    ) -> DiagnoseResponse:
        """Checks each dependency, and compares each index with the ledger. It repairs nothing. What it
        finds wrong is in the reply, and is not an error.

        Args:
            skip_drift: Leaves out the comparison with the ledger, which reads every entry of every index.
            timeout: Seconds for the call, retries included. By default, the client's.
        """
        _fields: dict[str, object] = {
            "skip_drift": skip_drift,
        }
        _result: DiagnoseResponse = await self._transport.call("astrocyte.v1.AdminService.Diagnose", _fields, timeout)
        return _result

    async def list_providers(
        self,
        *,
        timeout: float | None = None,
    ) -> ListProvidersResponse:
        """Lists the providers in use, built in or plugins, and asks each whether it is serving.

        Args:
            timeout: Seconds for the call, retries included. By default, the client's.
        """
        _fields: dict[str, object] = {
        }
        _result: ListProvidersResponse = await self._transport.call("astrocyte.v1.AdminService.ListProviders", _fields, timeout)
        return _result

    async def create_bank(
        self,
        *,
        bank_id: str | None = None,
        owner: str | None = None,
        settings: Mapping[str, Any] | None = None,
        timeout: float | None = None,
    ) -> CreateBankResponse:
        """Creates a bank, or gives ALREADY_EXISTS.

        Args:
            bank_id: Required.
            owner: Default: the caller.
            settings: As in `Bank`.
            timeout: Seconds for the call, retries included. By default, the client's.
        """
        _fields: dict[str, object] = {
            "bank_id": bank_id,
            "owner": owner,
            "settings": settings,
        }
        _result: CreateBankResponse = await self._transport.call("astrocyte.v1.AdminService.CreateBank", _fields, timeout)
        return _result

    async def get_bank(
        self,
        *,
        bank_id: str | None = None,
        timeout: float | None = None,
    ) -> GetBankResponse:
        """Returns a bank with its policy, or NOT_FOUND.

        Args:
            bank_id: Required.
            timeout: Seconds for the call, retries included. By default, the client's.
        """
        _fields: dict[str, object] = {
            "bank_id": bank_id,
        }
        _result: GetBankResponse = await self._transport.call("astrocyte.v1.AdminService.GetBank", _fields, timeout)
        return _result

    async def list_banks(
        self,
        *,
        page_size: int | None = None,
        page_token: str | None = None,
        timeout: float | None = None,
    ) -> ListBanksResponse:
        """Pages through all banks.

        Args:
            page_size: The most banks in the page. Default 100, at most 1,000.
            page_token: From the previous page.
            timeout: Seconds for the call, retries included. By default, the client's.
        """
        _fields: dict[str, object] = {
            "page_size": page_size,
            "page_token": page_token,
        }
        _result: ListBanksResponse = await self._transport.call("astrocyte.v1.AdminService.ListBanks", _fields, timeout)
        return _result

    def iter_banks(
        self,
        *,
        page_size: int | None = None,
        page_token: str | None = None,
        timeout: float | None = None,
    ) -> AsyncGenerator[Bank, None]:
        """Yields the items of every page of `list_banks`. Each page has its own `timeout`.

        Args:
            page_size: The most banks in the page. Default 100, at most 1,000.
            page_token: From the previous page.
            timeout: Seconds for the call, retries included. By default, the client's.
        """
        _fields: dict[str, object] = {
            "page_size": page_size,
            "page_token": page_token,
        }
        _result: AsyncGenerator[Bank, None] = self._transport.items("astrocyte.v1.AdminService.ListBanks", _fields, timeout)
        return _result

    async def configure_bank(
        self,
        *,
        bank_id: str | None = None,
        settings: Mapping[str, Any] | None = None,
        owner: str | None = None,
        timeout: float | None = None,
    ) -> ConfigureBankResponse:
        """Changes a bank's policy or owner, on every replica at once.

        Args:
            bank_id: Required.
            settings: Replaces all its settings. An empty struct clears them.
            owner: The new owner, or empty for none.
            timeout: Seconds for the call, retries included. By default, the client's.
        """
        _fields: dict[str, object] = {
            "bank_id": bank_id,
            "settings": settings,
            "owner": owner,
        }
        _result: ConfigureBankResponse = await self._transport.call("astrocyte.v1.AdminService.ConfigureBank", _fields, timeout)
        return _result

    async def delete_bank(
        self,
        *,
        bank_id: str | None = None,
        reason: str | None = None,
        timeout: float | None = None,
    ) -> DeleteBankResponse:
        """Erases a bank with its memories, settings and run-time grants. Its audit records stay.

        Args:
            bank_id: Required.
            reason: Why, for the audit log.
            timeout: Seconds for the call, retries included. By default, the client's.
        """
        _fields: dict[str, object] = {
            "bank_id": bank_id,
            "reason": reason,
        }
        _result: DeleteBankResponse = await self._transport.call("astrocyte.v1.AdminService.DeleteBank", _fields, timeout)
        return _result

    async def get_bank_health(
        self,
        *,
        bank_id: str | None = None,
        fresh: bool | None = None,
        trend_days: int | None = None,
        timeout: float | None = None,
    ) -> GetBankHealthResponse:
        """Gives a bank's health, with its issues and what to do about them.

        Args:
            bank_id: Required.
            fresh: Assesses it now, and stores that. Otherwise it is assessed only if nothing is stored.
            trend_days: How many days of `trend` to add, as far as they are kept. Default none, at most 31.
            timeout: Seconds for the call, retries included. By default, the client's.
        """
        _fields: dict[str, object] = {
            "bank_id": bank_id,
            "fresh": fresh,
            "trend_days": trend_days,
        }
        _result: GetBankHealthResponse = await self._transport.call("astrocyte.v1.AdminService.GetBankHealth", _fields, timeout)
        return _result

    async def list_bank_health(
        self,
        *,
        page_size: int | None = None,
        page_token: str | None = None,
        fresh: bool | None = None,
        trend_days: int | None = None,
        timeout: float | None = None,
    ) -> ListBankHealthResponse:
        """Pages through the health of all banks.

        Args:
            page_size: The most entries in the page. Default 100, at most 1,000.
            page_token: From the previous page.
            fresh: As in `GetBankHealthRequest`.
            trend_days: As in `GetBankHealthRequest`.
            timeout: Seconds for the call, retries included. By default, the client's.
        """
        _fields: dict[str, object] = {
            "page_size": page_size,
            "page_token": page_token,
            "fresh": fresh,
            "trend_days": trend_days,
        }
        _result: ListBankHealthResponse = await self._transport.call("astrocyte.v1.AdminService.ListBankHealth", _fields, timeout)
        return _result

    def iter_bank_health(
        self,
        *,
        page_size: int | None = None,
        page_token: str | None = None,
        fresh: bool | None = None,
        trend_days: int | None = None,
        timeout: float | None = None,
    ) -> AsyncGenerator[BankHealth, None]:
        """Yields the items of every page of `list_bank_health`. Each page has its own `timeout`.

        Args:
            page_size: The most entries in the page. Default 100, at most 1,000.
            page_token: From the previous page.
            fresh: As in `GetBankHealthRequest`.
            trend_days: As in `GetBankHealthRequest`.
            timeout: Seconds for the call, retries included. By default, the client's.
        """
        _fields: dict[str, object] = {
            "page_size": page_size,
            "page_token": page_token,
            "fresh": fresh,
            "trend_days": trend_days,
        }
        _result: AsyncGenerator[BankHealth, None] = self._transport.items("astrocyte.v1.AdminService.ListBankHealth", _fields, timeout)
        return _result

    async def get_utilization_report(
        self,
        *,
        bank_id: str | None = None,
        fresh: bool | None = None,
        timeout: float | None = None,
    ) -> GetUtilizationReportResponse:
        """Says which of a bank's memories are being used.

        Args:
            bank_id: Required.
            fresh: Makes the report now, and stores it. Otherwise it is made only if none is stored.
            timeout: Seconds for the call, retries included. By default, the client's.
        """
        _fields: dict[str, object] = {
            "bank_id": bank_id,
            "fresh": fresh,
        }
        _result: GetUtilizationReportResponse = await self._transport.call("astrocyte.v1.AdminService.GetUtilizationReport", _fields, timeout)
        return _result

    async def get_quality_trends(
        self,
        *,
        bank_id: str | None = None,
        period_days: int | None = None,
        granularity: str | None = None,
        timeout: float | None = None,
    ) -> GetQualityTrendsResponse:
        """Gives a bank's traffic and its quality over time.

        Args:
            bank_id: Required.
            period_days: How many UTC days, today among them. Default 30, and at most `trends_retention_days`.
            granularity: `hourly` (for at most 90 days), `daily` (the default) or `weekly`. Weeks begin on Monday.
            timeout: Seconds for the call, retries included. By default, the client's.
        """
        _fields: dict[str, object] = {
            "bank_id": bank_id,
            "period_days": period_days,
            "granularity": granularity,
        }
        _result: GetQualityTrendsResponse = await self._transport.call("astrocyte.v1.AdminService.GetQualityTrends", _fields, timeout)
        return _result

    async def resume_bank(
        self,
        *,
        bank_id: str | None = None,
        reason: str | None = None,
        timeout: float | None = None,
    ) -> ResumeBankResponse:
        """Ends a noisy bank's warning, throttle or pause, on every replica at once. Its traffic so far
        no longer counts against it.

        Args:
            bank_id: Required.
            reason: Why, for the audit log.
            timeout: Seconds for the call, retries included. By default, the client's.
        """
        _fields: dict[str, object] = {
            "bank_id": bank_id,
            "reason": reason,
        }
        _result: ResumeBankResponse = await self._transport.call("astrocyte.v1.AdminService.ResumeBank", _fields, timeout)
        return _result

    async def create_grant(
        self,
        *,
        bank_id: str | None = None,
        principal: str | None = None,
        permissions: Sequence[str] | None = None,
        timeout: float | None = None,
    ) -> CreateGrantResponse:
        """Makes a grant, which holds on every replica at once.

        Args:
            bank_id: Required.
            principal: Required.
            permissions: At least one. `*` stands for all four.
            timeout: Seconds for the call, retries included. By default, the client's.
        """
        _fields: dict[str, object] = {
            "bank_id": bank_id,
            "principal": principal,
            "permissions": permissions,
        }
        _result: CreateGrantResponse = await self._transport.call("astrocyte.v1.AdminService.CreateGrant", _fields, timeout)
        return _result

    async def list_grants(
        self,
        *,
        bank_id: str | None = None,
        page_size: int | None = None,
        page_token: str | None = None,
        timeout: float | None = None,
    ) -> ListGrantsResponse:
        """Pages through the grants, from the configuration and from run time.

        Args:
            bank_id: Only those made on exactly this bank or pattern. Empty: all of them.
            page_size: The most entries in the page. Default 100, at most 1,000.
            page_token: From the previous page.
            timeout: Seconds for the call, retries included. By default, the client's.
        """
        _fields: dict[str, object] = {
            "bank_id": bank_id,
            "page_size": page_size,
            "page_token": page_token,
        }
        _result: ListGrantsResponse = await self._transport.call("astrocyte.v1.AdminService.ListGrants", _fields, timeout)
        return _result

    def iter_grants(
        self,
        *,
        bank_id: str | None = None,
        page_size: int | None = None,
        page_token: str | None = None,
        timeout: float | None = None,
    ) -> AsyncGenerator[Grant, None]:
        """Yields the items of every page of `list_grants`. Each page has its own `timeout`.

        Args:
            bank_id: Only those made on exactly this bank or pattern. Empty: all of them.
            page_size: The most entries in the page. Default 100, at most 1,000.
            page_token: From the previous page.
            timeout: Seconds for the call, retries included. By default, the client's.
        """
        _fields: dict[str, object] = {
            "bank_id": bank_id,
            "page_size": page_size,
            "page_token": page_token,
        }
        _result: AsyncGenerator[Grant, None] = self._transport.items("astrocyte.v1.AdminService.ListGrants", _fields, timeout)
        return _result

    async def revoke_grant(
        self,
        *,
        bank_id: str | None = None,
        grant_id: str | None = None,
        timeout: float | None = None,
    ) -> RevokeGrantResponse:
        """Ends a run-time grant, on every replica at once.

        Args:
            bank_id: Required. The bank or pattern, as in the grant.
            grant_id: Required.
            timeout: Seconds for the call, retries included. By default, the client's.
        """
        _fields: dict[str, object] = {
            "bank_id": bank_id,
            "grant_id": grant_id,
        }
        _result: RevokeGrantResponse = await self._transport.call("astrocyte.v1.AdminService.RevokeGrant", _fields, timeout)
        return _result

    async def create_api_key(
        self,
        *,
        principal: str | None = None,
        banks: Sequence[str] | None = None,
        permissions: Sequence[str] | None = None,
        name: str | None = None,
        expires_at: datetime | None = None,
        timeout: float | None = None,
    ) -> CreateApiKeyResponse:
        """Makes a key for a principal.

        Args:
            principal: Required.
            banks: Its banks.
            permissions: Its permissions.
            name: What it is for.
            expires_at: When it stops working.
            timeout: Seconds for the call, retries included. By default, the client's.
        """
        _fields: dict[str, object] = {
            "principal": principal,
            "banks": banks,
            "permissions": permissions,
            "name": name,
            "expires_at": expires_at,
        }
        _result: CreateApiKeyResponse = await self._transport.call("astrocyte.v1.AdminService.CreateApiKey", _fields, timeout)
        return _result

    async def list_api_keys(
        self,
        *,
        principal: str | None = None,
        page_size: int | None = None,
        page_token: str | None = None,
        timeout: float | None = None,
    ) -> ListApiKeysResponse:
        """Pages through the keys.

        Args:
            principal: Only those of this principal. Empty: all of them.
            page_size: The most entries in the page. Default 100, at most 1,000.
            page_token: From the previous page.
            timeout: Seconds for the call, retries included. By default, the client's.
        """
        _fields: dict[str, object] = {
            "principal": principal,
            "page_size": page_size,
            "page_token": page_token,
        }
        _result: ListApiKeysResponse = await self._transport.call("astrocyte.v1.AdminService.ListApiKeys", _fields, timeout)
        return _result

    def iter_api_keys(
        self,
        *,
        principal: str | None = None,
        page_size: int | None = None,
        page_token: str | None = None,
        timeout: float | None = None,
    ) -> AsyncGenerator[ApiKey, None]:
        """Yields the items of every page of `list_api_keys`. Each page has its own `timeout`.

        Args:
            principal: Only those of this principal. Empty: all of them.
            page_size: The most entries in the page. Default 100, at most 1,000.
            page_token: From the previous page.
            timeout: Seconds for the call, retries included. By default, the client's.
        """
        _fields: dict[str, object] = {
            "principal": principal,
            "page_size": page_size,
            "page_token": page_token,
        }
        _result: AsyncGenerator[ApiKey, None] = self._transport.items("astrocyte.v1.AdminService.ListApiKeys", _fields, timeout)
        return _result

    async def revoke_api_key(
        self,
        *,
        key_id: str | None = None,
        timeout: float | None = None,
    ) -> RevokeApiKeyResponse:
        """Stops a key from working, on every replica at once.

        Args:
            key_id: Required.
            timeout: Seconds for the call, retries included. By default, the client's.
        """
        _fields: dict[str, object] = {
            "key_id": key_id,
        }
        _result: RevokeApiKeyResponse = await self._transport.call("astrocyte.v1.AdminService.RevokeApiKey", _fields, timeout)
        return _result

    async def set_hold(
        self,
        *,
        bank_id: str | None = None,
        hold_id: str | None = None,
        reason: str | None = None,
        timeout: float | None = None,
    ) -> SetHoldResponse:
        """Sets a legal hold on a bank.

        Args:
            bank_id: Required. The bank must exist.
            hold_id: Required, and not in use in the bank. A bank has at most 1,000 holds.
            reason: Why. It stays in the audit log.
            timeout: Seconds for the call, retries included. By default, the client's.
        """
        _fields: dict[str, object] = {
            "bank_id": bank_id,
            "hold_id": hold_id,
            "reason": reason,
        }
        _result: SetHoldResponse = await self._transport.call("astrocyte.v1.AdminService.SetHold", _fields, timeout)
        return _result

    async def release_hold(
        self,
        *,
        bank_id: str | None = None,
        hold_id: str | None = None,
        timeout: float | None = None,
    ) -> ReleaseHoldResponse:
        """Releases a legal hold.

        Args:
            bank_id: Required.
            hold_id: Required.
            timeout: Seconds for the call, retries included. By default, the client's.
        """
        _fields: dict[str, object] = {
            "bank_id": bank_id,
            "hold_id": hold_id,
        }
        _result: ReleaseHoldResponse = await self._transport.call("astrocyte.v1.AdminService.ReleaseHold", _fields, timeout)
        return _result

    async def list_holds(
        self,
        *,
        bank_id: str | None = None,
        timeout: float | None = None,
    ) -> ListHoldsResponse:
        """Lists a bank's legal holds.

        Args:
            bank_id: Required.
            timeout: Seconds for the call, retries included. By default, the client's.
        """
        _fields: dict[str, object] = {
            "bank_id": bank_id,
        }
        _result: ListHoldsResponse = await self._transport.call("astrocyte.v1.AdminService.ListHolds", _fields, timeout)
        return _result

    async def run_lifecycle(
        self,
        *,
        bank_id: str | None = None,
        dry_run: bool | None = None,
        timeout: float | None = None,
    ) -> RunLifecycleResponse:
        """Archives and erases by age now, as the schedule would.

        Args:
            bank_id: Empty: every bank that has lifecycle enabled.
            dry_run: Counts what would happen, and changes nothing.
            timeout: Seconds for the call, retries included. By default, the client's.
        """
        _fields: dict[str, object] = {
            "bank_id": bank_id,
            "dry_run": dry_run,
        }
        _result: RunLifecycleResponse = await self._transport.call("astrocyte.v1.AdminService.RunLifecycle", _fields, timeout)
        return _result

    async def list_archived_memories(
        self,
        *,
        bank_id: str | None = None,
        page_size: int | None = None,
        page_token: str | None = None,
        timeout: float | None = None,
    ) -> ListArchivedMemoriesResponse:
        """Pages through a bank's archived memories.

        Args:
            bank_id: Required.
            page_size: The most entries in the page. Default 100, at most 1,000.
            page_token: From the previous page.
            timeout: Seconds for the call, retries included. By default, the client's.
        """
        _fields: dict[str, object] = {
            "bank_id": bank_id,
            "page_size": page_size,
            "page_token": page_token,
        }
        _result: ListArchivedMemoriesResponse = await self._transport.call("astrocyte.v1.AdminService.ListArchivedMemories", _fields, timeout)
        return _result

    def iter_archived_memories(
        self,
        *,
        bank_id: str | None = None,
        page_size: int | None = None,
        page_token: str | None = None,
        timeout: float | None = None,
    ) -> AsyncGenerator[Memory, None]:
        """Yields the items of every page of `list_archived_memories`. Each page has its own `timeout`.

        Args:
            bank_id: Required.
            page_size: The most entries in the page. Default 100, at most 1,000.
            page_token: From the previous page.
            timeout: Seconds for the call, retries included. By default, the client's.
        """
        _fields: dict[str, object] = {
            "bank_id": bank_id,
            "page_size": page_size,
            "page_token": page_token,
        }
        _result: AsyncGenerator[Memory, None] = self._transport.items("astrocyte.v1.AdminService.ListArchivedMemories", _fields, timeout)
        return _result

    async def restore_memories(
        self,
        *,
        bank_id: str | None = None,
        memory_ids: Sequence[str] | None = None,
        timeout: float | None = None,
    ) -> RestoreMemoriesResponse:
        """Brings archived memories back into recall.

        Args:
            bank_id: Required.
            memory_ids: At least one. Ids that are not in the archive are passed over.
            timeout: Seconds for the call, retries included. By default, the client's.
        """
        _fields: dict[str, object] = {
            "bank_id": bank_id,
            "memory_ids": memory_ids,
        }
        _result: RestoreMemoriesResponse = await self._transport.call("astrocyte.v1.AdminService.RestoreMemories", _fields, timeout)
        return _result

    def export_bank(
        self,
        *,
        bank_id: str | None = None,
        include_embeddings: bool | None = None,
        timeout: float | None = None,
    ) -> AsyncGenerator[ExportBankResponse, None]:
        """Streams a bank as the lines of an AMA archive, as it stood when the call began.

        Args:
            bank_id: The bank.
            include_embeddings: Adds each version's vectors under the server's present model, so that a server with the same
                model can import them without running it.
            timeout: Seconds for the call, retries included. By default, the client's.
        """
        _fields: dict[str, object] = {
            "bank_id": bank_id,
            "include_embeddings": include_embeddings,
        }
        _result: AsyncGenerator[ExportBankResponse, None] = self._transport.stream("astrocyte.v1.AdminService.ExportBank", _fields, timeout)
        return _result

    async def import_bank(
        self,
        *,
        bank_id: str | None = None,
        header: str | None = None,
        lines: Sequence[str] | None = None,
        first_line: int | None = None,
        on_conflict: str | None = None,
        import_id: str | None = None,
        total_lines: int | None = None,
        timeout: float | None = None,
    ) -> ImportBankResponse:
        """Imports a run of an archive's lines, under the bank's policy. A run may be sent again. A bad
        line is reported in the reply, and only a bad header or request fails the call.

        Args:
            bank_id: The bank to import into, which is created if need be. No bank named in the archive is touched.
            header: The archive's first line, with every run.
            lines: Up to 1,000 consecutive lines from after the header. Blank ones are passed over.
            first_line: The number of the first of them in the file. 0 means 2, the line after the header.
            on_conflict: What to do with a memory whose id or `document_id` the bank has: `skip` (the default),
                `overwrite` or `error`.
            import_id: Any unique text, the same for all runs of one import. With it, a line that is resent within a
                week counts as imported again and not as a conflict, and cannot bring back a forgotten memory.
            total_lines: Marks the last run, which must end with the last line that is not blank: how many such lines
                the file has after its header. The server then says whether the archive is whole.
            timeout: Seconds for the call, retries included. By default, the client's.
        """
        _fields: dict[str, object] = {
            "bank_id": bank_id,
            "header": header,
            "lines": lines,
            "first_line": first_line,
            "on_conflict": on_conflict,
            "import_id": import_id,
            "total_lines": total_lines,
        }
        _result: ImportBankResponse = await self._transport.call("astrocyte.v1.AdminService.ImportBank", _fields, timeout)
        return _result

    def backup(
        self,
        *,
        timeout: float | None = None,
    ) -> AsyncGenerator[BackupResponse, None]:
        """Streams a consistent copy of the embedded ledger. FAILED_PRECONDITION on PostgreSQL.

        Args:
            timeout: Seconds for the call, retries included. By default, the client's.
        """
        _fields: dict[str, object] = {
        }
        _result: AsyncGenerator[BackupResponse, None] = self._transport.stream("astrocyte.v1.AdminService.Backup", _fields, timeout)
        return _result

    async def query_audit(
        self,
        *,
        bank_id: str | None = None,
        page_size: int | None = None,
        page_token: str | None = None,
        actor: str | None = None,
        event_type: str | None = None,
        start_time: datetime | None = None,
        end_time: datetime | None = None,
        history_of: str | None = None,
        timeout: float | None = None,
    ) -> QueryAuditResponse:
        """Pages through the audit log.

        Args:
            bank_id: Only this bank, from when it was last created. Empty: everything.
            page_size: The most entries in the page. Default 100, at most 1,000.
            page_token: From the previous page.
            actor: Only what this principal did, or had done on its behalf.
            event_type: Only this type of event.
            start_time: Only at or after this time.
            end_time: Only at or before this time.
            history_of: In place of `bank_id`: all that was ever recorded under this bank id, earlier banks of that
                name included. It takes the same permission as reading everything.
            timeout: Seconds for the call, retries included. By default, the client's.
        """
        _fields: dict[str, object] = {
            "bank_id": bank_id,
            "page_size": page_size,
            "page_token": page_token,
            "actor": actor,
            "event_type": event_type,
            "start_time": start_time,
            "end_time": end_time,
            "history_of": history_of,
        }
        _result: QueryAuditResponse = await self._transport.call("astrocyte.v1.AdminService.QueryAudit", _fields, timeout)
        return _result

    def iter_audit(
        self,
        *,
        bank_id: str | None = None,
        page_size: int | None = None,
        page_token: str | None = None,
        actor: str | None = None,
        event_type: str | None = None,
        start_time: datetime | None = None,
        end_time: datetime | None = None,
        history_of: str | None = None,
        timeout: float | None = None,
    ) -> AsyncGenerator[AuditRecord, None]:
        """Yields the items of every page of `query_audit`. Each page has its own `timeout`.

        Args:
            bank_id: Only this bank, from when it was last created. Empty: everything.
            page_size: The most entries in the page. Default 100, at most 1,000.
            page_token: From the previous page.
            actor: Only what this principal did, or had done on its behalf.
            event_type: Only this type of event.
            start_time: Only at or after this time.
            end_time: Only at or before this time.
            history_of: In place of `bank_id`: all that was ever recorded under this bank id, earlier banks of that
                name included. It takes the same permission as reading everything.
            timeout: Seconds for the call, retries included. By default, the client's.
        """
        _fields: dict[str, object] = {
            "bank_id": bank_id,
            "page_size": page_size,
            "page_token": page_token,
            "actor": actor,
            "event_type": event_type,
            "start_time": start_time,
            "end_time": end_time,
            "history_of": history_of,
        }
        _result: AsyncGenerator[AuditRecord, None] = self._transport.items("astrocyte.v1.AdminService.QueryAudit", _fields, timeout)
        return _result

    async def verify_audit(
        self,
        *,
        bank_id: str | None = None,
        expected_heads: Sequence[AuditHead | Mapping[str, Any]] | None = None,
        timeout: float | None = None,
    ) -> VerifyAuditResponse:
        """Checks the audit log's hash chains.

        Args:
            bank_id: Only this bank's chain. Empty: every chain.
            expected_heads: Heads from an earlier reply, which the chains must still hold. At most 10,000.
            timeout: Seconds for the call, retries included. By default, the client's.
        """
        _fields: dict[str, object] = {
            "bank_id": bank_id,
            "expected_heads": expected_heads,
        }
        _result: VerifyAuditResponse = await self._transport.call("astrocyte.v1.AdminService.VerifyAudit", _fields, timeout)
        return _result

    async def list_jobs(
        self,
        *,
        timeout: float | None = None,
    ) -> ListJobsResponse:
        """Lists the background work, with its backlog and last outcome.

        Args:
            timeout: Seconds for the call, retries included. By default, the client's.
        """
        _fields: dict[str, object] = {
        }
        _result: ListJobsResponse = await self._transport.call("astrocyte.v1.AdminService.ListJobs", _fields, timeout)
        return _result

    async def run_job(
        self,
        *,
        name: str | None = None,
        timeout: float | None = None,
    ) -> RunJobResponse:
        """Makes a job due now.

        Args:
            name: Required.
            timeout: Seconds for the call, retries included. By default, the client's.
        """
        _fields: dict[str, object] = {
            "name": name,
        }
        _result: RunJobResponse = await self._transport.call("astrocyte.v1.AdminService.RunJob", _fields, timeout)
        return _result

    async def skip_events(
        self,
        *,
        consumer: str | None = None,
        bank_id: str | None = None,
        through_sequence: int | None = None,
        timeout: float | None = None,
    ) -> SkipEventsResponse:
        """Makes a hook or a sink go on without events that it refuses.

        Args:
            consumer: Required. Its name in ListJobs.
            bank_id: The bank. Empty for the events of the whole service.
            through_sequence: Required. The consumer goes on after this event.
            timeout: Seconds for the call, retries included. By default, the client's.
        """
        _fields: dict[str, object] = {
            "consumer": consumer,
            "bank_id": bank_id,
            "through_sequence": through_sequence,
        }
        _result: SkipEventsResponse = await self._transport.call("astrocyte.v1.AdminService.SkipEvents", _fields, timeout)
        return _result

    async def list_derivations(
        self,
        *,
        bank_id: str | None = None,
        failed_only: bool | None = None,
        page_size: int | None = None,
        page_token: str | None = None,
        timeout: float | None = None,
    ) -> ListDerivationsResponse:
        """Pages through the LLM's unfinished jobs, with why each failed or waits.

        Args:
            bank_id: Empty: all banks.
            failed_only: Lists only the work that has used up its attempts.
            page_size: Default 100, at most 1,000.
            page_token: From the previous page.
            timeout: Seconds for the call, retries included. By default, the client's.
        """
        _fields: dict[str, object] = {
            "bank_id": bank_id,
            "failed_only": failed_only,
            "page_size": page_size,
            "page_token": page_token,
        }
        _result: ListDerivationsResponse = await self._transport.call("astrocyte.v1.AdminService.ListDerivations", _fields, timeout)
        return _result

    def iter_derivations(
        self,
        *,
        bank_id: str | None = None,
        failed_only: bool | None = None,
        page_size: int | None = None,
        page_token: str | None = None,
        timeout: float | None = None,
    ) -> AsyncGenerator[Derivation, None]:
        """Yields the items of every page of `list_derivations`. Each page has its own `timeout`.

        Args:
            bank_id: Empty: all banks.
            failed_only: Lists only the work that has used up its attempts.
            page_size: Default 100, at most 1,000.
            page_token: From the previous page.
            timeout: Seconds for the call, retries included. By default, the client's.
        """
        _fields: dict[str, object] = {
            "bank_id": bank_id,
            "failed_only": failed_only,
            "page_size": page_size,
            "page_token": page_token,
        }
        _result: AsyncGenerator[Derivation, None] = self._transport.items("astrocyte.v1.AdminService.ListDerivations", _fields, timeout)
        return _result

    async def retry_derivations(
        self,
        *,
        bank_id: str | None = None,
        timeout: float | None = None,
    ) -> RetryDerivationsResponse:
        """Gives the LLM's failed jobs their attempts again.

        Args:
            bank_id: Empty: all banks.
            timeout: Seconds for the call, retries included. By default, the client's.
        """
        _fields: dict[str, object] = {
            "bank_id": bank_id,
        }
        _result: RetryDerivationsResponse = await self._transport.call("astrocyte.v1.AdminService.RetryDerivations", _fields, timeout)
        return _result

    async def queue_derivations(
        self,
        *,
        bank_id: str | None = None,
        timeout: float | None = None,
    ) -> QueueDerivationsResponse:
        """Queues the LLM's work on the memories of a bank that have not had it.

        Args:
            bank_id: Required.
            timeout: Seconds for the call, retries included. By default, the client's.
        """
        _fields: dict[str, object] = {
            "bank_id": bank_id,
        }
        _result: QueueDerivationsResponse = await self._transport.call("astrocyte.v1.AdminService.QueueDerivations", _fields, timeout)
        return _result

    async def list_llm_usage(
        self,
        *,
        bank_id: str | None = None,
        days: int | None = None,
        page_size: int | None = None,
        page_token: str | None = None,
        timeout: float | None = None,
    ) -> ListLlmUsageResponse:
        """Pages through the LLM's calls and tokens, by day, bank and purpose.

        Args:
            bank_id: Empty: all banks.
            days: How many days, ending with today. Default 30, at most 36,500.
            page_size: Default 100, at most 1,000.
            page_token: From the previous page.
            timeout: Seconds for the call, retries included. By default, the client's.
        """
        _fields: dict[str, object] = {
            "bank_id": bank_id,
            "days": days,
            "page_size": page_size,
            "page_token": page_token,
        }
        _result: ListLlmUsageResponse = await self._transport.call("astrocyte.v1.AdminService.ListLlmUsage", _fields, timeout)
        return _result

    def iter_llm_usage(
        self,
        *,
        bank_id: str | None = None,
        days: int | None = None,
        page_size: int | None = None,
        page_token: str | None = None,
        timeout: float | None = None,
    ) -> AsyncGenerator[LlmUsage, None]:
        """Yields the items of every page of `list_llm_usage`. Each page has its own `timeout`.

        Args:
            bank_id: Empty: all banks.
            days: How many days, ending with today. Default 30, at most 36,500.
            page_size: Default 100, at most 1,000.
            page_token: From the previous page.
            timeout: Seconds for the call, retries included. By default, the client's.
        """
        _fields: dict[str, object] = {
            "bank_id": bank_id,
            "days": days,
            "page_size": page_size,
            "page_token": page_token,
        }
        _result: AsyncGenerator[LlmUsage, None] = self._transport.items("astrocyte.v1.AdminService.ListLlmUsage", _fields, timeout)
        return _result


class MemoryCalls:
    """Stores what was said and finds what matters.

    Memories live in banks, which share nothing. A bank appears with its first memory. Its id has 1
    to 255 characters from `A-Z a-z 0-9 . _ : @ -` and starts with a letter or digit.

    Errors carry an `ErrorDetail`. A request refused as INVALID_ARGUMENT has stored nothing.
    docs/api.md lists the limits on sizes and counts.
    """

    def __init__(self, transport: Transport) -> None:
        self._transport = transport

    def retain(
        self,
        *,
        bank_id: str | None = None,
        content: str | None = None,
        metadata: Mapping[str, Any] | None = None,
        tags: Sequence[str] | None = None,
        content_type: str | None = None,
        fact_type: str | None = None,
        occurred_at: datetime | None = None,
        source: str | None = None,
        session_id: str | None = None,
        document_id: str | None = None,
        importance: float | None = None,
        idempotency_key: str | None = None,
        time_zone: str | None = None,
        timeout: float | None = None,
    ) -> RetainResponse:
        """Stores one memory. Once the reply is sent, the memory is on disk and the next recall sees it.

        Args:
            bank_id: Required.
            content: Required. The text to remember.
            metadata: The caller's own data.
            tags: Labels to filter and forget by.
            content_type: What kind of text this is. Default `text`.
            fact_type: What kind of knowledge this is. Default `world`.
            occurred_at: When it was said.
            source: Where it came from.
            session_id: The conversation that it is the next turn of.
            document_id: Replaces the earlier text of this document.
            importance: From 0 to 1. Default 0.5.
            idempotency_key: Makes a retry safe.
            time_zone: The time zone in which it was said. Default UTC.
            timeout: Seconds for the call, retries included. By default, the client's.
        """
        _fields: dict[str, object] = {
            "bank_id": bank_id,
            "content": content,
            "metadata": metadata,
            "tags": tags,
            "content_type": content_type,
            "fact_type": fact_type,
            "occurred_at": occurred_at,
            "source": source,
            "session_id": session_id,
            "document_id": document_id,
            "importance": importance,
            "idempotency_key": idempotency_key,
            "time_zone": time_zone,
        }
        _result: RetainResponse = self._transport.call("astrocyte.v1.MemoryService.Retain", _fields, timeout)
        return _result

    def batch_retain(
        self,
        *,
        bank_id: str | None = None,
        items: Sequence[RetainItem | Mapping[str, Any]] | None = None,
        timeout: float | None = None,
    ) -> BatchRetainResponse:
        """Stores many memories in one bank, in order. Each item succeeds or fails alone. If the call
        itself fails, a leading part of the batch may have been stored: send it again, with idempotency
        keys to be sure that nothing is stored twice.

        Args:
            bank_id: Required.
            items: At least one.
            timeout: Seconds for the call, retries included. By default, the client's.
        """
        _fields: dict[str, object] = {
            "bank_id": bank_id,
            "items": items,
        }
        _result: BatchRetainResponse = self._transport.call("astrocyte.v1.MemoryService.BatchRetain", _fields, timeout)
        return _result

    def recall(
        self,
        *,
        bank_id: str | None = None,
        banks: Sequence[str] | None = None,
        query: str | None = None,
        max_results: int | None = None,
        max_tokens: int | None = None,
        tags: Sequence[str] | None = None,
        fact_types: Sequence[str] | None = None,
        categories: Sequence[str] | None = None,
        time_range: TimeRange | Mapping[str, Any] | None = None,
        metadata_filters: Mapping[str, Any] | None = None,
        as_of: datetime | None = None,
        query_reference_date: datetime | None = None,
        effort: str | None = None,
        read_only: bool | None = None,
        explain: bool | None = None,
        strategy: str | None = None,
        bank_weights: Mapping[str, float] | None = None,
        min_results_to_stop: int | None = None,
        time_zone: str | None = None,
        session_id: str | None = None,
        timeout: float | None = None,
    ) -> RecallResponse:
        """Finds the memories that bear on a query, best first. An empty or unknown bank gives no hits,
        and so does a query about nothing that the bank holds.

        Args:
            bank_id: The bank to search. Set this or `banks`.
            banks: Several banks to search, as `strategy` says.
            query: Required. A question or some words, taken literally: there is no search syntax.
            max_results: The most hits to return. Default 10.
            max_tokens: A budget for `context`, in estimated LLM tokens. Hits that do not fit are left out; if even the
                best does not, its text is shortened. Default: no budget.
            tags: Filter: memories with any of these tags.
            fact_types: Filter: memories with any of these fact types.
            categories: Filter: memories in any of these categories.
            time_range: Filter: memories said within this span.
            metadata_filters: Filter: memories whose metadata has every one of these top-level keys, with an equal value of
                the same type.
            as_of: Answers from the bank as it stood at this instant: later memories are unseen, and replaced
                versions are back. Forgotten memories are not.
            query_reference_date: The moment against which \"yesterday\" in the query is read. Default: `as_of`, or else now.
            effort: `fast`, `balanced` (the default) or `thorough`. More effort scores more candidates, and
                `thorough` also matches token by token and asks the reranker, if there is one.
            read_only: Teaches the bank nothing: no counts or links change, and there is no `recall_id` for Feedback.
            explain: Adds `trace`, and an `explanation` to each hit.
            strategy: How `banks` are searched. `parallel` (the default) searches all. `cascade` takes them in order
                until `min_results_to_stop` hits are found. `first_match` stops at the first bank with a hit.
                Where banks hold the same text, the best-scored copy is returned.
            bank_weights: Multiplies the scores of a bank's hits. Weights are above 0 and default to 1. If the largest
                is above 1, all are divided by it, so that scores stay within 1.
            min_results_to_stop: For `cascade`: the number of hits that is enough. Default 3.
            time_zone: The asker's time zone, which decides what day \"today\" is. Default UTC or, in JSON, the offset
                written in `query_reference_date`.
            session_id: Filter: the turns of this conversation.
            timeout: Seconds for the call, retries included. By default, the client's.
        """
        _fields: dict[str, object] = {
            "bank_id": bank_id,
            "banks": banks,
            "query": query,
            "max_results": max_results,
            "max_tokens": max_tokens,
            "tags": tags,
            "fact_types": fact_types,
            "categories": categories,
            "time_range": time_range,
            "metadata_filters": metadata_filters,
            "as_of": as_of,
            "query_reference_date": query_reference_date,
            "effort": effort,
            "read_only": read_only,
            "explain": explain,
            "strategy": strategy,
            "bank_weights": bank_weights,
            "min_results_to_stop": min_results_to_stop,
            "time_zone": time_zone,
            "session_id": session_id,
        }
        _result: RecallResponse = self._transport.call("astrocyte.v1.MemoryService.Recall", _fields, timeout)
        return _result

    def reflect(
        self,
        *,
        bank_id: str | None = None,
        banks: Sequence[str] | None = None,
        query: str | None = None,
        max_results: int | None = None,
        max_tokens: int | None = None,
        tags: Sequence[str] | None = None,
        fact_types: Sequence[str] | None = None,
        categories: Sequence[str] | None = None,
        time_range: TimeRange | Mapping[str, Any] | None = None,
        metadata_filters: Mapping[str, Any] | None = None,
        as_of: datetime | None = None,
        query_reference_date: datetime | None = None,
        effort: str | None = None,
        read_only: bool | None = None,
        explain: bool | None = None,
        strategy: str | None = None,
        bank_weights: Mapping[str, float] | None = None,
        min_results_to_stop: int | None = None,
        time_zone: str | None = None,
        session_id: str | None = None,
        include_sources: bool | None = None,
        dispositions: Dispositions | Mapping[str, Any] | None = None,
        timeout: float | None = None,
    ) -> ReflectResponse:
        """Answers a question from recalled memories, with citations.

        Args:
            bank_id: The bank to ask. Set this or `banks`.
            banks: Several banks to ask.
            query: Required. The question.
            max_results: The most memories to consider. Default 20. The model sees as many as fit its window, best first.
            max_tokens: The most tokens in the answer. Default 1024.
            tags: Filter: any of these tags.
            fact_types: Filter: any of these fact types.
            categories: Filter: any of these categories.
            time_range: Filter: said within this span.
            metadata_filters: Filter: equal metadata.
            as_of: Answers from the bank as it stood at this instant.
            query_reference_date: The moment against which \"yesterday\" in the question is read.
            effort: `fast`, `balanced` (the default) or `thorough`.
            read_only: Teaches the bank nothing.
            explain: Adds `trace`, and an `explanation` to each source.
            strategy: How `banks` are searched.
            bank_weights: Multiplies the scores of a bank's memories.
            min_results_to_stop: For `cascade`: the number of memories that is enough.
            time_zone: The asker's time zone.
            session_id: Filter: the turns of this conversation.
            include_sources: Whether to return `sources`. Default true.
            dispositions: The manner of an LLM's answer. An extractive answer has no manner.
            timeout: Seconds for the call, retries included. By default, the client's.
        """
        _fields: dict[str, object] = {
            "bank_id": bank_id,
            "banks": banks,
            "query": query,
            "max_results": max_results,
            "max_tokens": max_tokens,
            "tags": tags,
            "fact_types": fact_types,
            "categories": categories,
            "time_range": time_range,
            "metadata_filters": metadata_filters,
            "as_of": as_of,
            "query_reference_date": query_reference_date,
            "effort": effort,
            "read_only": read_only,
            "explain": explain,
            "strategy": strategy,
            "bank_weights": bank_weights,
            "min_results_to_stop": min_results_to_stop,
            "time_zone": time_zone,
            "session_id": session_id,
            "include_sources": include_sources,
            "dispositions": dispositions,
        }
        _result: ReflectResponse = self._transport.call("astrocyte.v1.MemoryService.Reflect", _fields, timeout)
        return _result

    def stream_reflect(
        self,
        *,
        bank_id: str | None = None,
        banks: Sequence[str] | None = None,
        query: str | None = None,
        max_results: int | None = None,
        max_tokens: int | None = None,
        tags: Sequence[str] | None = None,
        fact_types: Sequence[str] | None = None,
        categories: Sequence[str] | None = None,
        time_range: TimeRange | Mapping[str, Any] | None = None,
        metadata_filters: Mapping[str, Any] | None = None,
        as_of: datetime | None = None,
        query_reference_date: datetime | None = None,
        effort: str | None = None,
        read_only: bool | None = None,
        explain: bool | None = None,
        strategy: str | None = None,
        bank_weights: Mapping[str, float] | None = None,
        min_results_to_stop: int | None = None,
        time_zone: str | None = None,
        session_id: str | None = None,
        include_sources: bool | None = None,
        dispositions: Dispositions | Mapping[str, Any] | None = None,
        timeout: float | None = None,
    ) -> Generator[StreamReflectResponse, None, None]:
        """Reflect, with the answer sent as it is written.

        Args:
            bank_id: The bank to ask. Set this or `banks`.
            banks: Several banks to ask.
            query: Required. The question.
            max_results: The most memories to consider. Default 20. The model sees as many as fit its window, best first.
            max_tokens: The most tokens in the answer. Default 1024.
            tags: Filter: any of these tags.
            fact_types: Filter: any of these fact types.
            categories: Filter: any of these categories.
            time_range: Filter: said within this span.
            metadata_filters: Filter: equal metadata.
            as_of: Answers from the bank as it stood at this instant.
            query_reference_date: The moment against which \"yesterday\" in the question is read.
            effort: `fast`, `balanced` (the default) or `thorough`.
            read_only: Teaches the bank nothing.
            explain: Adds `trace`, and an `explanation` to each source.
            strategy: How `banks` are searched.
            bank_weights: Multiplies the scores of a bank's memories.
            min_results_to_stop: For `cascade`: the number of memories that is enough.
            time_zone: The asker's time zone.
            session_id: Filter: the turns of this conversation.
            include_sources: Whether to return `sources`. Default true.
            dispositions: The manner of an LLM's answer. An extractive answer has no manner.
            timeout: Seconds for the call, retries included. By default, the client's.
        """
        _fields: dict[str, object] = {
            "bank_id": bank_id,
            "banks": banks,
            "query": query,
            "max_results": max_results,
            "max_tokens": max_tokens,
            "tags": tags,
            "fact_types": fact_types,
            "categories": categories,
            "time_range": time_range,
            "metadata_filters": metadata_filters,
            "as_of": as_of,
            "query_reference_date": query_reference_date,
            "effort": effort,
            "read_only": read_only,
            "explain": explain,
            "strategy": strategy,
            "bank_weights": bank_weights,
            "min_results_to_stop": min_results_to_stop,
            "time_zone": time_zone,
            "session_id": session_id,
            "include_sources": include_sources,
            "dispositions": dispositions,
        }
        _result: Generator[StreamReflectResponse, None, None] = self._transport.stream("astrocyte.v1.MemoryService.StreamReflect", _fields, timeout)
        return _result

    def forget(
        self,
        *,
        bank_id: str | None = None,
        memory_ids: Sequence[str] | None = None,
        tags: Sequence[str] | None = None,
        document_id: str | None = None,
        before_date: datetime | None = None,
        scope: str | None = None,
        reason: str | None = None,
        session_id: str | None = None,
        timeout: float | None = None,
    ) -> ForgetResponse:
        """Erases memories with all their earlier versions. This cannot be undone.

        Args:
            bank_id: Required.
            memory_ids: Selector: any of these memories. Ids that the bank does not hold are passed over.
            tags: Selector: memories with any of these tags.
            document_id: Selector: this document.
            before_date: Selector: memories said before this instant.
            scope: `all` erases the whole bank, and takes no selector.
            reason: Why. The audit log keeps it for good, so it should hold nothing personal.
            session_id: Selector: the turns of this conversation.
            timeout: Seconds for the call, retries included. By default, the client's.
        """
        _fields: dict[str, object] = {
            "bank_id": bank_id,
            "memory_ids": memory_ids,
            "tags": tags,
            "document_id": document_id,
            "before_date": before_date,
            "scope": scope,
            "reason": reason,
            "session_id": session_id,
        }
        _result: ForgetResponse = self._transport.call("astrocyte.v1.MemoryService.Forget", _fields, timeout)
        return _result

    def feedback(
        self,
        *,
        bank_id: str | None = None,
        recall_id: str | None = None,
        helpful_ids: Sequence[str] | None = None,
        unhelpful_ids: Sequence[str] | None = None,
        response: str | None = None,
        timeout: float | None = None,
    ) -> FeedbackResponse:
        """Tells the bank which memories helped with a recall, which moves their links, and their rank in
        later ones: most of all for the same query or a close paraphrase.

        Args:
            bank_id: Required. One of the banks that the recall searched.
            recall_id: Required. From Recall or Reflect.
            helpful_ids: Memories that helped, including any that the recall missed.
            unhelpful_ids: Memories that did not.
            response: What the agent went on to say. Recalled memories close to it in meaning count as helpful, and
                those far from it as unhelpful. It is not stored.
            timeout: Seconds for the call, retries included. By default, the client's.
        """
        _fields: dict[str, object] = {
            "bank_id": bank_id,
            "recall_id": recall_id,
            "helpful_ids": helpful_ids,
            "unhelpful_ids": unhelpful_ids,
            "response": response,
        }
        _result: FeedbackResponse = self._transport.call("astrocyte.v1.MemoryService.Feedback", _fields, timeout)
        return _result

    def get_memory(
        self,
        *,
        bank_id: str | None = None,
        memory_id: str | None = None,
        as_of: datetime | None = None,
        timeout: float | None = None,
    ) -> Memory:
        """Returns one memory with its links, or NOT_FOUND.

        Args:
            bank_id: Required.
            memory_id: Required.
            as_of: Returns the version that was current at this instant.
            timeout: Seconds for the call, retries included. By default, the client's.
        """
        _fields: dict[str, object] = {
            "bank_id": bank_id,
            "memory_id": memory_id,
            "as_of": as_of,
        }
        _result: Memory = self._transport.call("astrocyte.v1.MemoryService.GetMemory", _fields, timeout)
        return _result

    def get_neighbourhood(
        self,
        *,
        bank_id: str | None = None,
        memory_id: str | None = None,
        depth: int | None = None,
        max_results: int | None = None,
        as_of: datetime | None = None,
        timeout: float | None = None,
    ) -> GetNeighbourhoodResponse:
        """Returns a memory and those that its links lead to, or NOT_FOUND.

        Args:
            bank_id: Required.
            memory_id: Required.
            depth: The most links between it and a neighbour. Default 1.
            max_results: The most neighbours to return. Default 20.
            as_of: Returns the versions that were current at this instant. The links between them are today's.
            timeout: Seconds for the call, retries included. By default, the client's.
        """
        _fields: dict[str, object] = {
            "bank_id": bank_id,
            "memory_id": memory_id,
            "depth": depth,
            "max_results": max_results,
            "as_of": as_of,
        }
        _result: GetNeighbourhoodResponse = self._transport.call("astrocyte.v1.MemoryService.GetNeighbourhood", _fields, timeout)
        return _result

    def update_memory(
        self,
        *,
        bank_id: str | None = None,
        memory_id: str | None = None,
        content: str | None = None,
        metadata: Mapping[str, Any] | None = None,
        tags: Sequence[str] | None = None,
        clear_tags: bool | None = None,
        fact_type: str | None = None,
        occurred_at: datetime | None = None,
        importance: float | None = None,
        source: str | None = None,
        time_zone: str | None = None,
        timeout: float | None = None,
    ) -> Memory:
        """Changes a memory under the same id. The earlier version stays visible to `as_of`.

        Args:
            bank_id: Required.
            memory_id: Required.
            content: The new text.
            metadata: Replaces all the metadata. An empty struct clears it.
            tags: Replaces all the tags.
            clear_tags: Removes all the tags, which an empty list cannot express.
            fact_type: The new fact type.
            occurred_at: The new time at which it was said.
            importance: The new importance.
            source: The new source.
            time_zone: The new time zone.
            timeout: Seconds for the call, retries included. By default, the client's.
        """
        _fields: dict[str, object] = {
            "bank_id": bank_id,
            "memory_id": memory_id,
            "content": content,
            "metadata": metadata,
            "tags": tags,
            "clear_tags": clear_tags,
            "fact_type": fact_type,
            "occurred_at": occurred_at,
            "importance": importance,
            "source": source,
            "time_zone": time_zone,
        }
        _result: Memory = self._transport.call("astrocyte.v1.MemoryService.UpdateMemory", _fields, timeout)
        return _result

    def list_memories(
        self,
        *,
        bank_id: str | None = None,
        tags: Sequence[str] | None = None,
        fact_types: Sequence[str] | None = None,
        categories: Sequence[str] | None = None,
        time_range: TimeRange | Mapping[str, Any] | None = None,
        metadata_filters: Mapping[str, Any] | None = None,
        as_of: datetime | None = None,
        session_id: str | None = None,
        document_id: str | None = None,
        page_size: int | None = None,
        page_token: str | None = None,
        timeout: float | None = None,
    ) -> ListMemoriesResponse:
        """Pages through a bank in the order in which its memories were stored or last changed.

        Args:
            bank_id: Required.
            tags: Filter: any of these tags.
            fact_types: Filter: any of these fact types.
            categories: Filter: any of these categories.
            time_range: Filter: said within this span.
            metadata_filters: Filter: equal metadata.
            as_of: Lists the bank as it stood at this instant.
            session_id: Filter: the turns of this conversation.
            document_id: Filter: this document.
            page_size: The most memories in the page. Default 100. A page of long memories may hold fewer.
            page_token: From the previous page. It is valid only with the same bank and filters.
            timeout: Seconds for the call, retries included. By default, the client's.
        """
        _fields: dict[str, object] = {
            "bank_id": bank_id,
            "tags": tags,
            "fact_types": fact_types,
            "categories": categories,
            "time_range": time_range,
            "metadata_filters": metadata_filters,
            "as_of": as_of,
            "session_id": session_id,
            "document_id": document_id,
            "page_size": page_size,
            "page_token": page_token,
        }
        _result: ListMemoriesResponse = self._transport.call("astrocyte.v1.MemoryService.ListMemories", _fields, timeout)
        return _result

    def iter_memories(
        self,
        *,
        bank_id: str | None = None,
        tags: Sequence[str] | None = None,
        fact_types: Sequence[str] | None = None,
        categories: Sequence[str] | None = None,
        time_range: TimeRange | Mapping[str, Any] | None = None,
        metadata_filters: Mapping[str, Any] | None = None,
        as_of: datetime | None = None,
        session_id: str | None = None,
        document_id: str | None = None,
        page_size: int | None = None,
        page_token: str | None = None,
        timeout: float | None = None,
    ) -> Generator[Memory, None, None]:
        """Yields the items of every page of `list_memories`. Each page has its own `timeout`.

        Args:
            bank_id: Required.
            tags: Filter: any of these tags.
            fact_types: Filter: any of these fact types.
            categories: Filter: any of these categories.
            time_range: Filter: said within this span.
            metadata_filters: Filter: equal metadata.
            as_of: Lists the bank as it stood at this instant.
            session_id: Filter: the turns of this conversation.
            document_id: Filter: this document.
            page_size: The most memories in the page. Default 100. A page of long memories may hold fewer.
            page_token: From the previous page. It is valid only with the same bank and filters.
            timeout: Seconds for the call, retries included. By default, the client's.
        """
        _fields: dict[str, object] = {
            "bank_id": bank_id,
            "tags": tags,
            "fact_types": fact_types,
            "categories": categories,
            "time_range": time_range,
            "metadata_filters": metadata_filters,
            "as_of": as_of,
            "session_id": session_id,
            "document_id": document_id,
            "page_size": page_size,
            "page_token": page_token,
        }
        _result: Generator[Memory, None, None] = self._transport.items("astrocyte.v1.MemoryService.ListMemories", _fields, timeout)
        return _result

    def list_memory_versions(
        self,
        *,
        bank_id: str | None = None,
        memory_id: str | None = None,
        page_size: int | None = None,
        page_token: str | None = None,
        timeout: float | None = None,
    ) -> ListMemoryVersionsResponse:
        """Pages through the versions of one memory, oldest first, or gives NOT_FOUND.

        Args:
            bank_id: Required.
            memory_id: Required.
            page_size: The most versions in the page. Default 100. A page of long versions may hold fewer.
            page_token: From the previous page. It is valid only with the same bank and memory.
            timeout: Seconds for the call, retries included. By default, the client's.
        """
        _fields: dict[str, object] = {
            "bank_id": bank_id,
            "memory_id": memory_id,
            "page_size": page_size,
            "page_token": page_token,
        }
        _result: ListMemoryVersionsResponse = self._transport.call("astrocyte.v1.MemoryService.ListMemoryVersions", _fields, timeout)
        return _result

    def iter_memory_versions(
        self,
        *,
        bank_id: str | None = None,
        memory_id: str | None = None,
        page_size: int | None = None,
        page_token: str | None = None,
        timeout: float | None = None,
    ) -> Generator[Memory, None, None]:
        """Yields the items of every page of `list_memory_versions`. Each page has its own `timeout`.

        Args:
            bank_id: Required.
            memory_id: Required.
            page_size: The most versions in the page. Default 100. A page of long versions may hold fewer.
            page_token: From the previous page. It is valid only with the same bank and memory.
            timeout: Seconds for the call, retries included. By default, the client's.
        """
        _fields: dict[str, object] = {
            "bank_id": bank_id,
            "memory_id": memory_id,
            "page_size": page_size,
            "page_token": page_token,
        }
        _result: Generator[Memory, None, None] = self._transport.items("astrocyte.v1.MemoryService.ListMemoryVersions", _fields, timeout)
        return _result

    def watch_events(
        self,
        *,
        bank_id: str | None = None,
        after_sequence: int | None = None,
        from_oldest: bool | None = None,
        types: Sequence[str] | None = None,
        timeout: float | None = None,
    ) -> Generator[WatchEventsResponse, None, None]:
        """Sends a bank's events in order, until the caller leaves or loses access, or the server shuts
        down. It can be resumed on any replica.

        Args:
            bank_id: Required. The bank need not exist yet.
            after_sequence: Begins after this place: a response's `sequence`. It fails with POSITION_EXPIRED if the events
                that follow it are no longer kept.
            from_oldest: Begins with the oldest event that is kept.
            types: Only these types. By default, all but those that are recorded on request.
            timeout: Seconds for the call, retries included. By default, the client's.
        """
        _fields: dict[str, object] = {
            "bank_id": bank_id,
            "after_sequence": after_sequence,
            "from_oldest": from_oldest,
            "types": types,
        }
        _result: Generator[WatchEventsResponse, None, None] = self._transport.stream("astrocyte.v1.MemoryService.WatchEvents", _fields, timeout)
        return _result


class AsyncMemoryCalls:
    """Stores what was said and finds what matters.

    Memories live in banks, which share nothing. A bank appears with its first memory. Its id has 1
    to 255 characters from `A-Z a-z 0-9 . _ : @ -` and starts with a letter or digit.

    Errors carry an `ErrorDetail`. A request refused as INVALID_ARGUMENT has stored nothing.
    docs/api.md lists the limits on sizes and counts.
    """

    def __init__(self, transport: AsyncTransport) -> None:
        self._transport = transport

    async def retain(
        self,
        *,
        bank_id: str | None = None,
        content: str | None = None,
        metadata: Mapping[str, Any] | None = None,
        tags: Sequence[str] | None = None,
        content_type: str | None = None,
        fact_type: str | None = None,
        occurred_at: datetime | None = None,
        source: str | None = None,
        session_id: str | None = None,
        document_id: str | None = None,
        importance: float | None = None,
        idempotency_key: str | None = None,
        time_zone: str | None = None,
        timeout: float | None = None,
    ) -> RetainResponse:
        """Stores one memory. Once the reply is sent, the memory is on disk and the next recall sees it.

        Args:
            bank_id: Required.
            content: Required. The text to remember.
            metadata: The caller's own data.
            tags: Labels to filter and forget by.
            content_type: What kind of text this is. Default `text`.
            fact_type: What kind of knowledge this is. Default `world`.
            occurred_at: When it was said.
            source: Where it came from.
            session_id: The conversation that it is the next turn of.
            document_id: Replaces the earlier text of this document.
            importance: From 0 to 1. Default 0.5.
            idempotency_key: Makes a retry safe.
            time_zone: The time zone in which it was said. Default UTC.
            timeout: Seconds for the call, retries included. By default, the client's.
        """
        _fields: dict[str, object] = {
            "bank_id": bank_id,
            "content": content,
            "metadata": metadata,
            "tags": tags,
            "content_type": content_type,
            "fact_type": fact_type,
            "occurred_at": occurred_at,
            "source": source,
            "session_id": session_id,
            "document_id": document_id,
            "importance": importance,
            "idempotency_key": idempotency_key,
            "time_zone": time_zone,
        }
        _result: RetainResponse = await self._transport.call("astrocyte.v1.MemoryService.Retain", _fields, timeout)
        return _result

    async def batch_retain(
        self,
        *,
        bank_id: str | None = None,
        items: Sequence[RetainItem | Mapping[str, Any]] | None = None,
        timeout: float | None = None,
    ) -> BatchRetainResponse:
        """Stores many memories in one bank, in order. Each item succeeds or fails alone. If the call
        itself fails, a leading part of the batch may have been stored: send it again, with idempotency
        keys to be sure that nothing is stored twice.

        Args:
            bank_id: Required.
            items: At least one.
            timeout: Seconds for the call, retries included. By default, the client's.
        """
        _fields: dict[str, object] = {
            "bank_id": bank_id,
            "items": items,
        }
        _result: BatchRetainResponse = await self._transport.call("astrocyte.v1.MemoryService.BatchRetain", _fields, timeout)
        return _result

    async def recall(
        self,
        *,
        bank_id: str | None = None,
        banks: Sequence[str] | None = None,
        query: str | None = None,
        max_results: int | None = None,
        max_tokens: int | None = None,
        tags: Sequence[str] | None = None,
        fact_types: Sequence[str] | None = None,
        categories: Sequence[str] | None = None,
        time_range: TimeRange | Mapping[str, Any] | None = None,
        metadata_filters: Mapping[str, Any] | None = None,
        as_of: datetime | None = None,
        query_reference_date: datetime | None = None,
        effort: str | None = None,
        read_only: bool | None = None,
        explain: bool | None = None,
        strategy: str | None = None,
        bank_weights: Mapping[str, float] | None = None,
        min_results_to_stop: int | None = None,
        time_zone: str | None = None,
        session_id: str | None = None,
        timeout: float | None = None,
    ) -> RecallResponse:
        """Finds the memories that bear on a query, best first. An empty or unknown bank gives no hits,
        and so does a query about nothing that the bank holds.

        Args:
            bank_id: The bank to search. Set this or `banks`.
            banks: Several banks to search, as `strategy` says.
            query: Required. A question or some words, taken literally: there is no search syntax.
            max_results: The most hits to return. Default 10.
            max_tokens: A budget for `context`, in estimated LLM tokens. Hits that do not fit are left out; if even the
                best does not, its text is shortened. Default: no budget.
            tags: Filter: memories with any of these tags.
            fact_types: Filter: memories with any of these fact types.
            categories: Filter: memories in any of these categories.
            time_range: Filter: memories said within this span.
            metadata_filters: Filter: memories whose metadata has every one of these top-level keys, with an equal value of
                the same type.
            as_of: Answers from the bank as it stood at this instant: later memories are unseen, and replaced
                versions are back. Forgotten memories are not.
            query_reference_date: The moment against which \"yesterday\" in the query is read. Default: `as_of`, or else now.
            effort: `fast`, `balanced` (the default) or `thorough`. More effort scores more candidates, and
                `thorough` also matches token by token and asks the reranker, if there is one.
            read_only: Teaches the bank nothing: no counts or links change, and there is no `recall_id` for Feedback.
            explain: Adds `trace`, and an `explanation` to each hit.
            strategy: How `banks` are searched. `parallel` (the default) searches all. `cascade` takes them in order
                until `min_results_to_stop` hits are found. `first_match` stops at the first bank with a hit.
                Where banks hold the same text, the best-scored copy is returned.
            bank_weights: Multiplies the scores of a bank's hits. Weights are above 0 and default to 1. If the largest
                is above 1, all are divided by it, so that scores stay within 1.
            min_results_to_stop: For `cascade`: the number of hits that is enough. Default 3.
            time_zone: The asker's time zone, which decides what day \"today\" is. Default UTC or, in JSON, the offset
                written in `query_reference_date`.
            session_id: Filter: the turns of this conversation.
            timeout: Seconds for the call, retries included. By default, the client's.
        """
        _fields: dict[str, object] = {
            "bank_id": bank_id,
            "banks": banks,
            "query": query,
            "max_results": max_results,
            "max_tokens": max_tokens,
            "tags": tags,
            "fact_types": fact_types,
            "categories": categories,
            "time_range": time_range,
            "metadata_filters": metadata_filters,
            "as_of": as_of,
            "query_reference_date": query_reference_date,
            "effort": effort,
            "read_only": read_only,
            "explain": explain,
            "strategy": strategy,
            "bank_weights": bank_weights,
            "min_results_to_stop": min_results_to_stop,
            "time_zone": time_zone,
            "session_id": session_id,
        }
        _result: RecallResponse = await self._transport.call("astrocyte.v1.MemoryService.Recall", _fields, timeout)
        return _result

    async def reflect(
        self,
        *,
        bank_id: str | None = None,
        banks: Sequence[str] | None = None,
        query: str | None = None,
        max_results: int | None = None,
        max_tokens: int | None = None,
        tags: Sequence[str] | None = None,
        fact_types: Sequence[str] | None = None,
        categories: Sequence[str] | None = None,
        time_range: TimeRange | Mapping[str, Any] | None = None,
        metadata_filters: Mapping[str, Any] | None = None,
        as_of: datetime | None = None,
        query_reference_date: datetime | None = None,
        effort: str | None = None,
        read_only: bool | None = None,
        explain: bool | None = None,
        strategy: str | None = None,
        bank_weights: Mapping[str, float] | None = None,
        min_results_to_stop: int | None = None,
        time_zone: str | None = None,
        session_id: str | None = None,
        include_sources: bool | None = None,
        dispositions: Dispositions | Mapping[str, Any] | None = None,
        timeout: float | None = None,
    ) -> ReflectResponse:
        """Answers a question from recalled memories, with citations.

        Args:
            bank_id: The bank to ask. Set this or `banks`.
            banks: Several banks to ask.
            query: Required. The question.
            max_results: The most memories to consider. Default 20. The model sees as many as fit its window, best first.
            max_tokens: The most tokens in the answer. Default 1024.
            tags: Filter: any of these tags.
            fact_types: Filter: any of these fact types.
            categories: Filter: any of these categories.
            time_range: Filter: said within this span.
            metadata_filters: Filter: equal metadata.
            as_of: Answers from the bank as it stood at this instant.
            query_reference_date: The moment against which \"yesterday\" in the question is read.
            effort: `fast`, `balanced` (the default) or `thorough`.
            read_only: Teaches the bank nothing.
            explain: Adds `trace`, and an `explanation` to each source.
            strategy: How `banks` are searched.
            bank_weights: Multiplies the scores of a bank's memories.
            min_results_to_stop: For `cascade`: the number of memories that is enough.
            time_zone: The asker's time zone.
            session_id: Filter: the turns of this conversation.
            include_sources: Whether to return `sources`. Default true.
            dispositions: The manner of an LLM's answer. An extractive answer has no manner.
            timeout: Seconds for the call, retries included. By default, the client's.
        """
        _fields: dict[str, object] = {
            "bank_id": bank_id,
            "banks": banks,
            "query": query,
            "max_results": max_results,
            "max_tokens": max_tokens,
            "tags": tags,
            "fact_types": fact_types,
            "categories": categories,
            "time_range": time_range,
            "metadata_filters": metadata_filters,
            "as_of": as_of,
            "query_reference_date": query_reference_date,
            "effort": effort,
            "read_only": read_only,
            "explain": explain,
            "strategy": strategy,
            "bank_weights": bank_weights,
            "min_results_to_stop": min_results_to_stop,
            "time_zone": time_zone,
            "session_id": session_id,
            "include_sources": include_sources,
            "dispositions": dispositions,
        }
        _result: ReflectResponse = await self._transport.call("astrocyte.v1.MemoryService.Reflect", _fields, timeout)
        return _result

    def stream_reflect(
        self,
        *,
        bank_id: str | None = None,
        banks: Sequence[str] | None = None,
        query: str | None = None,
        max_results: int | None = None,
        max_tokens: int | None = None,
        tags: Sequence[str] | None = None,
        fact_types: Sequence[str] | None = None,
        categories: Sequence[str] | None = None,
        time_range: TimeRange | Mapping[str, Any] | None = None,
        metadata_filters: Mapping[str, Any] | None = None,
        as_of: datetime | None = None,
        query_reference_date: datetime | None = None,
        effort: str | None = None,
        read_only: bool | None = None,
        explain: bool | None = None,
        strategy: str | None = None,
        bank_weights: Mapping[str, float] | None = None,
        min_results_to_stop: int | None = None,
        time_zone: str | None = None,
        session_id: str | None = None,
        include_sources: bool | None = None,
        dispositions: Dispositions | Mapping[str, Any] | None = None,
        timeout: float | None = None,
    ) -> AsyncGenerator[StreamReflectResponse, None]:
        """Reflect, with the answer sent as it is written.

        Args:
            bank_id: The bank to ask. Set this or `banks`.
            banks: Several banks to ask.
            query: Required. The question.
            max_results: The most memories to consider. Default 20. The model sees as many as fit its window, best first.
            max_tokens: The most tokens in the answer. Default 1024.
            tags: Filter: any of these tags.
            fact_types: Filter: any of these fact types.
            categories: Filter: any of these categories.
            time_range: Filter: said within this span.
            metadata_filters: Filter: equal metadata.
            as_of: Answers from the bank as it stood at this instant.
            query_reference_date: The moment against which \"yesterday\" in the question is read.
            effort: `fast`, `balanced` (the default) or `thorough`.
            read_only: Teaches the bank nothing.
            explain: Adds `trace`, and an `explanation` to each source.
            strategy: How `banks` are searched.
            bank_weights: Multiplies the scores of a bank's memories.
            min_results_to_stop: For `cascade`: the number of memories that is enough.
            time_zone: The asker's time zone.
            session_id: Filter: the turns of this conversation.
            include_sources: Whether to return `sources`. Default true.
            dispositions: The manner of an LLM's answer. An extractive answer has no manner.
            timeout: Seconds for the call, retries included. By default, the client's.
        """
        _fields: dict[str, object] = {
            "bank_id": bank_id,
            "banks": banks,
            "query": query,
            "max_results": max_results,
            "max_tokens": max_tokens,
            "tags": tags,
            "fact_types": fact_types,
            "categories": categories,
            "time_range": time_range,
            "metadata_filters": metadata_filters,
            "as_of": as_of,
            "query_reference_date": query_reference_date,
            "effort": effort,
            "read_only": read_only,
            "explain": explain,
            "strategy": strategy,
            "bank_weights": bank_weights,
            "min_results_to_stop": min_results_to_stop,
            "time_zone": time_zone,
            "session_id": session_id,
            "include_sources": include_sources,
            "dispositions": dispositions,
        }
        _result: AsyncGenerator[StreamReflectResponse, None] = self._transport.stream("astrocyte.v1.MemoryService.StreamReflect", _fields, timeout)
        return _result

    async def forget(
        self,
        *,
        bank_id: str | None = None,
        memory_ids: Sequence[str] | None = None,
        tags: Sequence[str] | None = None,
        document_id: str | None = None,
        before_date: datetime | None = None,
        scope: str | None = None,
        reason: str | None = None,
        session_id: str | None = None,
        timeout: float | None = None,
    ) -> ForgetResponse:
        """Erases memories with all their earlier versions. This cannot be undone.

        Args:
            bank_id: Required.
            memory_ids: Selector: any of these memories. Ids that the bank does not hold are passed over.
            tags: Selector: memories with any of these tags.
            document_id: Selector: this document.
            before_date: Selector: memories said before this instant.
            scope: `all` erases the whole bank, and takes no selector.
            reason: Why. The audit log keeps it for good, so it should hold nothing personal.
            session_id: Selector: the turns of this conversation.
            timeout: Seconds for the call, retries included. By default, the client's.
        """
        _fields: dict[str, object] = {
            "bank_id": bank_id,
            "memory_ids": memory_ids,
            "tags": tags,
            "document_id": document_id,
            "before_date": before_date,
            "scope": scope,
            "reason": reason,
            "session_id": session_id,
        }
        _result: ForgetResponse = await self._transport.call("astrocyte.v1.MemoryService.Forget", _fields, timeout)
        return _result

    async def feedback(
        self,
        *,
        bank_id: str | None = None,
        recall_id: str | None = None,
        helpful_ids: Sequence[str] | None = None,
        unhelpful_ids: Sequence[str] | None = None,
        response: str | None = None,
        timeout: float | None = None,
    ) -> FeedbackResponse:
        """Tells the bank which memories helped with a recall, which moves their links, and their rank in
        later ones: most of all for the same query or a close paraphrase.

        Args:
            bank_id: Required. One of the banks that the recall searched.
            recall_id: Required. From Recall or Reflect.
            helpful_ids: Memories that helped, including any that the recall missed.
            unhelpful_ids: Memories that did not.
            response: What the agent went on to say. Recalled memories close to it in meaning count as helpful, and
                those far from it as unhelpful. It is not stored.
            timeout: Seconds for the call, retries included. By default, the client's.
        """
        _fields: dict[str, object] = {
            "bank_id": bank_id,
            "recall_id": recall_id,
            "helpful_ids": helpful_ids,
            "unhelpful_ids": unhelpful_ids,
            "response": response,
        }
        _result: FeedbackResponse = await self._transport.call("astrocyte.v1.MemoryService.Feedback", _fields, timeout)
        return _result

    async def get_memory(
        self,
        *,
        bank_id: str | None = None,
        memory_id: str | None = None,
        as_of: datetime | None = None,
        timeout: float | None = None,
    ) -> Memory:
        """Returns one memory with its links, or NOT_FOUND.

        Args:
            bank_id: Required.
            memory_id: Required.
            as_of: Returns the version that was current at this instant.
            timeout: Seconds for the call, retries included. By default, the client's.
        """
        _fields: dict[str, object] = {
            "bank_id": bank_id,
            "memory_id": memory_id,
            "as_of": as_of,
        }
        _result: Memory = await self._transport.call("astrocyte.v1.MemoryService.GetMemory", _fields, timeout)
        return _result

    async def get_neighbourhood(
        self,
        *,
        bank_id: str | None = None,
        memory_id: str | None = None,
        depth: int | None = None,
        max_results: int | None = None,
        as_of: datetime | None = None,
        timeout: float | None = None,
    ) -> GetNeighbourhoodResponse:
        """Returns a memory and those that its links lead to, or NOT_FOUND.

        Args:
            bank_id: Required.
            memory_id: Required.
            depth: The most links between it and a neighbour. Default 1.
            max_results: The most neighbours to return. Default 20.
            as_of: Returns the versions that were current at this instant. The links between them are today's.
            timeout: Seconds for the call, retries included. By default, the client's.
        """
        _fields: dict[str, object] = {
            "bank_id": bank_id,
            "memory_id": memory_id,
            "depth": depth,
            "max_results": max_results,
            "as_of": as_of,
        }
        _result: GetNeighbourhoodResponse = await self._transport.call("astrocyte.v1.MemoryService.GetNeighbourhood", _fields, timeout)
        return _result

    async def update_memory(
        self,
        *,
        bank_id: str | None = None,
        memory_id: str | None = None,
        content: str | None = None,
        metadata: Mapping[str, Any] | None = None,
        tags: Sequence[str] | None = None,
        clear_tags: bool | None = None,
        fact_type: str | None = None,
        occurred_at: datetime | None = None,
        importance: float | None = None,
        source: str | None = None,
        time_zone: str | None = None,
        timeout: float | None = None,
    ) -> Memory:
        """Changes a memory under the same id. The earlier version stays visible to `as_of`.

        Args:
            bank_id: Required.
            memory_id: Required.
            content: The new text.
            metadata: Replaces all the metadata. An empty struct clears it.
            tags: Replaces all the tags.
            clear_tags: Removes all the tags, which an empty list cannot express.
            fact_type: The new fact type.
            occurred_at: The new time at which it was said.
            importance: The new importance.
            source: The new source.
            time_zone: The new time zone.
            timeout: Seconds for the call, retries included. By default, the client's.
        """
        _fields: dict[str, object] = {
            "bank_id": bank_id,
            "memory_id": memory_id,
            "content": content,
            "metadata": metadata,
            "tags": tags,
            "clear_tags": clear_tags,
            "fact_type": fact_type,
            "occurred_at": occurred_at,
            "importance": importance,
            "source": source,
            "time_zone": time_zone,
        }
        _result: Memory = await self._transport.call("astrocyte.v1.MemoryService.UpdateMemory", _fields, timeout)
        return _result

    async def list_memories(
        self,
        *,
        bank_id: str | None = None,
        tags: Sequence[str] | None = None,
        fact_types: Sequence[str] | None = None,
        categories: Sequence[str] | None = None,
        time_range: TimeRange | Mapping[str, Any] | None = None,
        metadata_filters: Mapping[str, Any] | None = None,
        as_of: datetime | None = None,
        session_id: str | None = None,
        document_id: str | None = None,
        page_size: int | None = None,
        page_token: str | None = None,
        timeout: float | None = None,
    ) -> ListMemoriesResponse:
        """Pages through a bank in the order in which its memories were stored or last changed.

        Args:
            bank_id: Required.
            tags: Filter: any of these tags.
            fact_types: Filter: any of these fact types.
            categories: Filter: any of these categories.
            time_range: Filter: said within this span.
            metadata_filters: Filter: equal metadata.
            as_of: Lists the bank as it stood at this instant.
            session_id: Filter: the turns of this conversation.
            document_id: Filter: this document.
            page_size: The most memories in the page. Default 100. A page of long memories may hold fewer.
            page_token: From the previous page. It is valid only with the same bank and filters.
            timeout: Seconds for the call, retries included. By default, the client's.
        """
        _fields: dict[str, object] = {
            "bank_id": bank_id,
            "tags": tags,
            "fact_types": fact_types,
            "categories": categories,
            "time_range": time_range,
            "metadata_filters": metadata_filters,
            "as_of": as_of,
            "session_id": session_id,
            "document_id": document_id,
            "page_size": page_size,
            "page_token": page_token,
        }
        _result: ListMemoriesResponse = await self._transport.call("astrocyte.v1.MemoryService.ListMemories", _fields, timeout)
        return _result

    def iter_memories(
        self,
        *,
        bank_id: str | None = None,
        tags: Sequence[str] | None = None,
        fact_types: Sequence[str] | None = None,
        categories: Sequence[str] | None = None,
        time_range: TimeRange | Mapping[str, Any] | None = None,
        metadata_filters: Mapping[str, Any] | None = None,
        as_of: datetime | None = None,
        session_id: str | None = None,
        document_id: str | None = None,
        page_size: int | None = None,
        page_token: str | None = None,
        timeout: float | None = None,
    ) -> AsyncGenerator[Memory, None]:
        """Yields the items of every page of `list_memories`. Each page has its own `timeout`.

        Args:
            bank_id: Required.
            tags: Filter: any of these tags.
            fact_types: Filter: any of these fact types.
            categories: Filter: any of these categories.
            time_range: Filter: said within this span.
            metadata_filters: Filter: equal metadata.
            as_of: Lists the bank as it stood at this instant.
            session_id: Filter: the turns of this conversation.
            document_id: Filter: this document.
            page_size: The most memories in the page. Default 100. A page of long memories may hold fewer.
            page_token: From the previous page. It is valid only with the same bank and filters.
            timeout: Seconds for the call, retries included. By default, the client's.
        """
        _fields: dict[str, object] = {
            "bank_id": bank_id,
            "tags": tags,
            "fact_types": fact_types,
            "categories": categories,
            "time_range": time_range,
            "metadata_filters": metadata_filters,
            "as_of": as_of,
            "session_id": session_id,
            "document_id": document_id,
            "page_size": page_size,
            "page_token": page_token,
        }
        _result: AsyncGenerator[Memory, None] = self._transport.items("astrocyte.v1.MemoryService.ListMemories", _fields, timeout)
        return _result

    async def list_memory_versions(
        self,
        *,
        bank_id: str | None = None,
        memory_id: str | None = None,
        page_size: int | None = None,
        page_token: str | None = None,
        timeout: float | None = None,
    ) -> ListMemoryVersionsResponse:
        """Pages through the versions of one memory, oldest first, or gives NOT_FOUND.

        Args:
            bank_id: Required.
            memory_id: Required.
            page_size: The most versions in the page. Default 100. A page of long versions may hold fewer.
            page_token: From the previous page. It is valid only with the same bank and memory.
            timeout: Seconds for the call, retries included. By default, the client's.
        """
        _fields: dict[str, object] = {
            "bank_id": bank_id,
            "memory_id": memory_id,
            "page_size": page_size,
            "page_token": page_token,
        }
        _result: ListMemoryVersionsResponse = await self._transport.call("astrocyte.v1.MemoryService.ListMemoryVersions", _fields, timeout)
        return _result

    def iter_memory_versions(
        self,
        *,
        bank_id: str | None = None,
        memory_id: str | None = None,
        page_size: int | None = None,
        page_token: str | None = None,
        timeout: float | None = None,
    ) -> AsyncGenerator[Memory, None]:
        """Yields the items of every page of `list_memory_versions`. Each page has its own `timeout`.

        Args:
            bank_id: Required.
            memory_id: Required.
            page_size: The most versions in the page. Default 100. A page of long versions may hold fewer.
            page_token: From the previous page. It is valid only with the same bank and memory.
            timeout: Seconds for the call, retries included. By default, the client's.
        """
        _fields: dict[str, object] = {
            "bank_id": bank_id,
            "memory_id": memory_id,
            "page_size": page_size,
            "page_token": page_token,
        }
        _result: AsyncGenerator[Memory, None] = self._transport.items("astrocyte.v1.MemoryService.ListMemoryVersions", _fields, timeout)
        return _result

    def watch_events(
        self,
        *,
        bank_id: str | None = None,
        after_sequence: int | None = None,
        from_oldest: bool | None = None,
        types: Sequence[str] | None = None,
        timeout: float | None = None,
    ) -> AsyncGenerator[WatchEventsResponse, None]:
        """Sends a bank's events in order, until the caller leaves or loses access, or the server shuts
        down. It can be resumed on any replica.

        Args:
            bank_id: Required. The bank need not exist yet.
            after_sequence: Begins after this place: a response's `sequence`. It fails with POSITION_EXPIRED if the events
                that follow it are no longer kept.
            from_oldest: Begins with the oldest event that is kept.
            types: Only these types. By default, all but those that are recorded on request.
            timeout: Seconds for the call, retries included. By default, the client's.
        """
        _fields: dict[str, object] = {
            "bank_id": bank_id,
            "after_sequence": after_sequence,
            "from_oldest": from_oldest,
            "types": types,
        }
        _result: AsyncGenerator[WatchEventsResponse, None] = self._transport.stream("astrocyte.v1.MemoryService.WatchEvents", _fields, timeout)
        return _result
