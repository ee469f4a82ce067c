"""Prints, as JSON, the rows that DuckDB or pyiceberg finds: `read-back.py READER FOLDER`."""

import json
import sys
from datetime import timezone

reader, folder = sys.argv[1:]
if reader == "iceberg":
    from pyiceberg.catalog import load_catalog

    catalog = load_catalog("default", uri=f"sqlite:///{folder}/catalog.db")
    table = catalog.load_table("astrocyte.events").scan().to_arrow()
else:
    import duckdb

    connection = duckdb.connect(config={"autoinstall_known_extensions": False})
    table = connection.read_parquet(f"{folder}/*/*.parquet").to_arrow_table()

rows = table.to_pylist()
for row in rows:
    assert row["timestamp"].tzinfo is not None
    time = row["timestamp"].astimezone(timezone.utc).isoformat(timespec="milliseconds")
    row["timestamp"] = time.replace("+00:00", "Z")
    row["data"] = json.loads(row["data"])
json.dump(rows, sys.stdout)
