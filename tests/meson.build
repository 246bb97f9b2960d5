test_environment = environment({
  'G_TEST_SRCDIR': meson.current_source_dir(),
  'G_SLICE': 'always-malloc',
  'REFUGIA_BUILD': meson.project_build_root(),
  'PYTHONDONTWRITEBYTECODE': '1',
  'UBSAN_OPTIONS': 'halt_on_error=1:print_stacktrace=1',
  'LSAN_OPTIONS': 'print_suppressions=0:suppressions=' + meson.current_source_dir() / 'leaks.txt',
  'LC_ALL': 'C.UTF-8',
})

support = declare_dependency(
  link_with: static_library('support', 'support.c', dependencies: engine),
  include_directories: include_directories('.'),
  dependencies: engine,
)

unit_tests = []
subdir('model')
subdir('solve')
subdir('analysis/equilibria')
subdir('analysis/stability')
subdir('analysis/reproduction')
subdir('analysis/fate')
subdir('analysis/survey')
subdir('analysis/lyapunov')
subdir('analysis/curves')
subdir('analysis/cycles')
subdir('analysis/maps')
subdir('figure')
subdir('study')
subdir('view')
threaded = {
  'analysis/survey/test-parameter-space': '/parameter-space/threads',
  'solve/test-noise': '/noise/same-bits',
  'solve/test-space': '/space/same-bits',
}
foreach name : unit_tests
  program = executable(name.underscorify(), name + '.c', dependencies: support)
  test(name.replace('test-', ''), program,
    env: test_environment,
    suite: 'unit',
    timeout: 600,
    priority: name.endswith('scenarios') ? 1 : 0,
  )
  if name in threaded
    test('workers' + threaded[name], program,
      args: ['-p', threaded[name]],
      env: test_environment,
      suite: 'threads',
      timeout: 600,
    )
  endif
endforeach

# The distribution's own Python is the one that has the accessibility bindings.
python = find_program('/usr/bin/python3', 'python3')
in_display = find_program('gui/in-display')

foreach name : ['caveats', 'commands', 'curves', 'cycles', 'figures', 'framing', 'jumps', 'lyapunov', 'manual', 'maps', 'noise', 'notation', 'own_models', 'panels', 'patterns', 'seasons', 'turing', 'xppaut']
  test('cli/' + name, python,
    args: files('cli/test_' + name + '.py'),
    depends: cli,
    env: test_environment,
    suite: 'cli',
    timeout: 600,
  )
endforeach

test('structure', python,
  args: files('test_structure.py'),
  depends: [app, cli],
  env: test_environment,
  suite: 'unit',
)

test('zoo', python,
  args: [files('zoo/zoo.py'), '1'],
  depends: cli,
  env: test_environment,
  suite: 'zoo',
  timeout: 600,
)

test('zoo-memory', python,
  args: [files('zoo/memory.py'), '1', '--families', 'nicholson', 'hutchinson', 'bazykin'],
  depends: cli,
  env: test_environment,
  suite: 'zoo',
  timeout: 600,
)

test('zoo-maps', python,
  args: [files('zoo/maps.py'), '1', '--families', 'hassell', 'henon', 'delayed-ricker', 'sis'],
  depends: cli,
  env: test_environment,
  suite: 'zoo',
  timeout: 600,
)

test('zoo-noise', python,
  args: [files('zoo/noise.py'), '1', '--runs', '1000'],
  depends: cli,
  env: test_environment,
  suite: 'zoo',
  timeout: 600,
)

test('zoo-turing', python,
  args: [files('zoo/turing.py'), '1', '--families', 'rosenzweig-macarthur', 'bazykin', 'sirs'],
  depends: cli,
  env: test_environment,
  suite: 'zoo',
  timeout: 600,
)

test('zoo-curves', python,
  args: [files('zoo/curves.py'), '1', '--families', 'bazykin', 'reinfection', 'sirs', 'lorenz', 'nicholson'],
  depends: cli,
  env: test_environment,
  suite: 'zoo',
  timeout: 600,
)

test('zoo-exponents', python,
  args: [files('zoo/exponents.py'), '1', '--families', 'rosenzweig-macarthur', 'hutchinson', 'sirs'],
  depends: cli,
  env: test_environment,
  suite: 'zoo',
  timeout: 600,
)

# A window that is short of processor time misses clicks and keys, so these run alone.
foreach name, suite : {'window': 'gui', 'files': 'gui', 'documents': 'gui', 'editor': 'gui', 'lecture': 'gui', 'access': 'gui', 'framing': 'gui', 'install': 'install'}
  test('gui/' + name, in_display,
    args: [python.full_path(), files('gui/test_' + name + '.py')],
    depends: [app, cli],
    env: test_environment,
    suite: suite,
    timeout: 600,
    is_parallel: false,
  )
endforeach

alias_target('benchmarks',
  executable('speed-engine', 'bench/engine.c', dependencies: support),
  executable('speed-cycles', 'bench/cycles.c', dependencies: support),
  executable('speed-maps', 'bench/maps.c', dependencies: support),
  executable('speed-memory', 'bench/memory.c', dependencies: support),
  executable('speed-noise', 'bench/noise.c', dependencies: support),
  executable('speed-lyapunov', 'bench/lyapunov.c', dependencies: support),
  executable('speed-peers', 'bench/peers.c', 'bench/by-hand.c', dependencies: support),
  executable('speed-pattern', 'bench/pattern.c', dependencies: window, link_depends: compiled_schema),
  executable('speed-window', 'bench/window.c', dependencies: window, link_depends: compiled_schema),
  shared_module('desolve_rates', 'bench/desolve-rates.c', name_prefix: ''),
)

foreach name : ['model', 'ode', 'study']
  target = static_library('fuzz-' + name, 'fuzz/fuzz-' + name + '.c', dependencies: engine)
  if get_option('fuzzers')
    executable('fuzz-' + name, link_whole: target, dependencies: engine, link_args: '-fsanitize=fuzzer')
  endif
endforeach

subdir('desktop')
