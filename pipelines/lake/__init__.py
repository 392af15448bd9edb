"""The lake: immutable Parquet snapshots, and the one switch between them. Private."""
