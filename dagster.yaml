# dsmcal copies this file into the Dagster home that it makes, <lake>/dagster.
telemetry:
  enabled: false

nux:
  enabled: false

# Runs queue on the lake's own lock, which also holds runs from the command line.
run_coordinator:
  module: dagster.core.run_coordinator
  class: DefaultRunCoordinator

# Everything a run has to say is in its event log, and progress bars need the terminal itself.
compute_logs:
  module: dagster.core.storage.noop_compute_log_manager
  class: NoOpComputeLogManager
