"""Nonlinear shell analysis of a column up to its collapse. Private: the public names are those of `dsmcore`."""
