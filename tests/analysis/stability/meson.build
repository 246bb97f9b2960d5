unit_tests += [
  'analysis/stability/test-critical',
  'analysis/stability/test-memory',
  'analysis/stability/test-rounding',
  'analysis/stability/test-stability',
]
