ui_resources = gnome.compile_resources('ui-resources',
  configure_file(
    input: 'ui.gresource.xml.in',
    output: 'ui.gresource.xml',
    configuration: {'prefix': resource_prefix},
  ),
  c_name: 'rf_ui',
)
