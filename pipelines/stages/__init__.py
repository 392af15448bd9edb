"""The steps of a recalibration as plain functions on tables. Private."""
