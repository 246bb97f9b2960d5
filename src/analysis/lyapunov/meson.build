engine_sources += files(
  'applies.c',
  'average.c',
  'curve.c',
  'lyapunov.c',
  'measurement.c',
  'verdict.c',
)
