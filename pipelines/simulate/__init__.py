"""Simulated data sets: a table of columns in, failure loads out. Private: use `dsmcal simulate`."""
