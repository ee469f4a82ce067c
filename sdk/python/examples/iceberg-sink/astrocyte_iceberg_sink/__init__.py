"""An Astrocyte export sink that appends events to an Apache Iceberg table."""
