engine_sources += files(
  'attractors.c',
  'long-run.c',
  'orbit-diagram.c',
  'periodic-point.c',
)
