"""The report, its exports and the section plots. Private."""
