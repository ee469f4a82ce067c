import asyncio

import scenario_setup as setup

from astrocyte_client import AsyncClient, ErrorReason, errors

BANK = "scenario-asyncio"


async def main() -> None:
    async with AsyncClient(setup.ADDRESS, tls=setup.TLS) as client:
        retained = await client.retain(
            bank_id=BANK,
            content=setup.MOVE,
            tags=["home"],
            metadata=setup.METADATA,
            occurred_at=setup.SAID_AT,
        )
        setup.check_batch(await client.batch_retain(bank_id=BANK, items=setup.BATCH))

        recall = await client.recall(
            bank_id=BANK, query=setup.QUESTION, metadata_filters={"floor": 3}
        )
        setup.check_recall(recall, retained.memory_id)
        stream = client.stream_reflect(bank_id=BANK, query=setup.QUESTION, tags=["home"])
        setup.check_reflection([event async for event in stream])
        feedback = await client.feedback(
            bank_id=BANK, recall_id=recall.recall_id, helpful_ids=[retained.memory_id]
        )
        assert feedback.strengthened == 1, feedback

        forgotten = await client.forget(bank_id=BANK, tags=["home"])
        assert forgotten.deleted_count == 1, forgotten
        memories = client.iter_memories(bank_id=BANK, page_size=1)
        assert [memory.tags async for memory in memories] == [["office"], ["office"]]

        with setup.refused(errors.PermissionDeniedError, ErrorReason.PERMISSION_DENIED):
            await client.recall(bank_id="forbidden", query="secrets")
        with setup.refused(errors.PermissionDeniedError, ErrorReason.PERMISSION_DENIED):
            await client.on_behalf_of("user:ada").recall(bank_id=BANK, query="pumps")
        with setup.refused(errors.ResourceExhaustedError, ErrorReason.RATE_LIMITED):
            for _ in range(3):
                await client.recall(
                    bank_id="scenario-limited", query="limit", timeout=setup.IMPATIENT_SECONDS
                )
    print("passed")


if __name__ == "__main__":
    asyncio.run(main())
