"""Regression, reliability and grouped statistics. Private: the public names are those of `dsmcore.__all__`."""
