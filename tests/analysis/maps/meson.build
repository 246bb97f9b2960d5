unit_tests += [
  'analysis/maps/test-maps',
]
