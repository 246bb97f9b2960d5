model_resources = gnome.compile_resources('model-resources',
  configure_file(
    input: 'models.gresource.xml.in',
    output: 'models.gresource.xml',
    configuration: {'prefix': resource_prefix},
  ),
  c_name: 'rf_models',
)
schema = configure_file(
  input: 'settings.gschema.xml.in',
  output: application_id + '.gschema.xml',
  configuration: {'id': application_id, 'prefix': resource_prefix},
  install_dir: get_option('datadir') / 'glib-2.0' / 'schemas',
)
# For running from the build folder.
compiled_schema = custom_target(
  input: schema,
  output: 'gschemas.compiled',
  command: [find_program('glib-compile-schemas'), '--strict', '@OUTDIR@'],
  build_by_default: true,
)

subdir('desktop')
