engine_sources += files(
  'borders.c',
  'crossings.c',
  'dispersion.c',
  'fit.c',
  'onset.c',
  'regions.c',
  'scan.c',
  'waves.c',
)
