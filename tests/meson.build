test_environment = environment({
  'G_TEST_SRCDIR': meson.current_source_dir(),
  'G_SLICE': 'always-malloc',
  'LC_ALL': 'C.UTF-8',
})

support = declare_dependency(
  link_with: static_library('support', 'support.c', dependencies: engine),
  include_directories: include_directories('.'),
  dependencies: engine,
)

unit_tests = [
  'model/test-algebra',
  'model/test-parser',
  'model/test-values',
  'solve/test-delay',
  'solve/test-fractional',
  'solve/test-reference',
  'analysis/test-equilibria',
  'analysis/test-fate',
  'analysis/test-parameter-space',
  'analysis/test-stability',
]
foreach name : unit_tests
  test(name.replace('test-', ''),
    executable(name.underscorify(), name + '.c', dependencies: support),
    env: test_environment,
    protocol: 'tap',
    suite: 'unit',
    timeout: 300,
  )
endforeach
