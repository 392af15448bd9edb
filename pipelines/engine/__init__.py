"""The build cache: computes the results of a run that are not stored yet, and assembles a snapshot. No Dagster."""
