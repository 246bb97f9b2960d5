unit_tests += [
  'analysis/lyapunov/test-lyapunov',
]
