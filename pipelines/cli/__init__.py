"""The `dsmcal` command, a module per sub-command. Heavy libraries are imported inside the commands. Private."""
