engine_sources += files(
  'average.c',
  'curve.c',
  'lyapunov.c',
  'measurement.c',
  'verdict.c',
)
