engine_sources += files(
  'attractors.c',
  'extremes.c',
  'long-run.c',
  'orbit-diagram.c',
  'periodic-point.c',
)
