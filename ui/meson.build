ui_resources = gnome.compile_resources('ui-resources',
  configure_file(
    input: 'ui.gresource.xml.in',
    output: 'ui.gresource.xml',
    configuration: {'id': application_id, 'prefix': resource_prefix},
  ),
  source_dir: ['.', '../docs', '../data/desktop/icons'],
  c_name: 'rf_ui',
)
