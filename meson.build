project('refugia', 'c',
  version: '0.1.0',
  license: 'GPL-3.0-or-later',
  meson_version: '>= 1.0.0',
  default_options: ['c_std=gnu11', 'warning_level=2', 'buildtype=debugoptimized'],
)

application_id = 'org.refugia.Refugia'
resource_prefix = '/' + application_id.replace('.', '/')

cc = meson.get_compiler('c')
gnome = import('gnome')
i18n = import('i18n')

add_project_arguments(
  '-D_GNU_SOURCE',
  # Calls that later releases deprecate are still the right ones at these floors.
  '-DGDK_VERSION_MIN_REQUIRED=GDK_VERSION_4_8',
  '-DADW_VERSION_MIN_REQUIRED=ADW_VERSION_1_2',
  cc.get_supported_arguments(
    '-Wshadow',
    '-Wmissing-prototypes',
    '-Wstrict-prototypes',
    '-Wformat=2',
    '-Wno-format-nonliteral',
    '-Wvla',
    '-Wno-unused-parameter',
    '-Wno-missing-field-initializers',
    '-fno-math-errno',
    '-fno-trapping-math',
    '-fopenmp-simd',
    # The same digits with and without fused multiply-add.
    '-ffp-contract=off',
  ),
  language: 'c',
)

# Sanitizers keep loops from being vectorised, so that AVX would only repeat the portable code.
with_avx = host_machine.cpu_family() == 'x86_64' and get_option('b_sanitize') == 'none'

config = configuration_data()
config.set('WITH_AVX', with_avx)
config.set_quoted('APPLICATION_ID', application_id)
config.set_quoted('RESOURCE_PREFIX', resource_prefix)
config.set_quoted('PACKAGE_VERSION', meson.project_version())
config.set_quoted('GETTEXT_PACKAGE', meson.project_name())
config.set_quoted('LOCALEDIR', get_option('prefix') / get_option('localedir'))
config.set_quoted('DATADIR', get_option('prefix') / get_option('datadir'))
configure_file(output: 'config.h', configuration: config)
includes = include_directories('.', 'src')

subdir('data')
subdir('ui')
subdir('src')
subdir('po')
if get_option('tests')
  subdir('tests')
endif
