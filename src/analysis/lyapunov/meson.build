engine_sources += files(
  'applies.c',
  'asides.c',
  'average.c',
  'conclusion.c',
  'curve.c',
  'examiner.c',
  'lyapunov.c',
  'measurement.c',
  'verdict.c',
)
