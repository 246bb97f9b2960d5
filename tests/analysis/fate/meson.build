unit_tests += [
  'analysis/fate/test-basins',
  'analysis/fate/test-fate',
  'analysis/fate/test-long-run',
  'analysis/fate/test-seasons',
]
