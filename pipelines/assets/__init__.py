"""The Dagster side: assets, checks, jobs, schedule and sensor. Private."""
