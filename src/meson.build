engine_dependencies = [
  cc.find_library('m', required: false),
  dependency('threads'),
  dependency('gio-2.0', version: '>= 2.74'),
  dependency('gsl', version: '>= 2.7'),
  dependency('fftw3', version: '>= 3.3'),
  dependency('pangocairo', version: '>= 1.50'),
  dependency('libpng'),
  dependency('libtiff-4'),
  dependency('json-glib-1.0'),
]

engine_sources = []
subdir('base')
subdir('model')
subdir('solve')
subdir('analysis')
subdir('analysis/equilibria')
subdir('analysis/stability')
subdir('analysis/reproduction')
subdir('analysis/fate')
subdir('analysis/maps')
subdir('analysis/survey')
subdir('analysis/lyapunov')
subdir('analysis/curves')
subdir('analysis/cycles')
subdir('analysis/turing')
subdir('analysis/ensemble')
subdir('figure')
subdir('study')
subdir('view')

# Everything but the window. It needs no display.
# The innermost loops are built for each set of vector instructions.
instruction_sets = {'portable': []}
if with_avx
  instruction_sets += {
    'avx2': ['-mavx2'],
    'avx512': ['-mavx512f', '-mavx512dq', '-mavx512vl', '-mprefer-vector-width=512'],
  }
endif
lane_objects = []
foreach name, flags : instruction_sets
  lane_objects += static_library(name, 'solve/explicit.c', 'solve/space/rows.c', 'solve/space/modes.c',
    'solve/noise/step.c', 'solve/collocation.c', 'solve/exponentials.c', 'solve/variation/step.c',
    c_args: [flags, '-DPACKED', '-DATTEMPT=rf_explicit_' + name, '-DROW_WORK=rf_rows_' + name,
             '-DWALK_WORK=rf_walk_' + name, '-DCOLLOCATE=rf_collocate_' + name,
             '-DMODE_WORK=rf_modes_' + name, '-DEXPONENTIAL_WORK=rf_exponentials_' + name,
             '-DCARRIER_STEP=rf_carrier_step_' + name],
    include_directories: includes,
    dependencies: engine_dependencies,
  ).extract_all_objects(recursive: false)
endforeach

engine = declare_dependency(
  link_with: static_library('refugia', engine_sources, model_resources,
    objects: lane_objects,
    include_directories: includes,
    dependencies: engine_dependencies,
  ),
  include_directories: includes,
  dependencies: engine_dependencies,
)

subdir('cli')
cli = executable('refugia-cli', cli_sources, dependencies: engine, install: true)

subdir('app')
app_dependencies = [
  engine,
  dependency('gtk4', version: '>= 4.8'),
  dependency('libadwaita-1', version: '>= 1.2'),
  dependency('gtksourceview-5', version: '>= 5.6'),
]
window = declare_dependency(
  link_whole: static_library('window', app_sources, ui_resources, dependencies: app_dependencies),
  dependencies: app_dependencies,
)
app = executable('refugia', 'app/main.c',
  dependencies: window,
  link_depends: compiled_schema,
  install: true,
)
