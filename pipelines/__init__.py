"""Everything that touches the world. Private, but for the `dsmcal` command and `pipelines.definitions`."""
