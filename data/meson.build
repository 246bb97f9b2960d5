model_resources = gnome.compile_resources('model-resources',
  configure_file(
    input: 'models.gresource.xml.in',
    output: 'models.gresource.xml',
    configuration: {'prefix': resource_prefix},
  ),
  c_name: 'rf_models',
)
subdir('desktop')
