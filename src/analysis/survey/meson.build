engine_sources += files(
  'basins.c',
  'branches.c',
  'chart.c',
  'continuation.c',
  'events.c',
  'outcomes.c',
  'plane.c',
  'sweep.c',
)
