unit_tests += [
  'solve/test-delay',
  'solve/test-extinction',
  'solve/test-fractional',
  'solve/test-memory-delay',
  'solve/test-jumps',
  'solve/test-lanes',
  'solve/test-noise',
  'solve/test-reference',
  'solve/test-space',
  'solve/test-switches',
]
