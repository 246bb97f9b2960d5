engine_sources += files(
  'dispersion.c',
  'fit.c',
  'onset.c',
  'regions.c',
  'scan.c',
  'waves.c',
)
