"""From users' files to the tables specimens, rejects, notices and datasets. Private."""
