engine_sources += files(
  'batch.c',
  'cloud-run.c',
  'cloud.c',
  'epochs.c',
  'fate.c',
  'outlook.c',
  'recurrence.c',
  'returns.c',
  'sawtooth.c',
  'standstill.c',
  'strobe.c',
  'trap.c',
)
