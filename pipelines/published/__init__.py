"""The figures of the five publications, computed afresh and held against the printed ones. Private."""
