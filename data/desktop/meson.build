desktop_values = {'application_id': application_id, 'version': meson.project_version()}
share = get_option('datadir')

# i18n.merge_file() would not run again when a catalogue changes.
po = meson.project_source_root() / 'po'
catalogues = [po / 'LINGUAS']
foreach line : import('fs').read(po / 'LINGUAS').split('\n')
  foreach language : line.split('#')[0].split()
    catalogues += po / language + '.po'
  endforeach
endforeach

# Gettext tells the kind of a template by its name, so each keeps its name when filled in.
desktop_files = {}
foreach template, place : {
  'app.desktop.in': ['.desktop', 'applications'],
  'app.metainfo.xml.in': ['.metainfo.xml', 'metainfo'],
  'mime.xml.in': ['.xml', 'mime/packages'],
}
  desktop_files += {
    template: custom_target(
      input: configure_file(input: template, output: template, configuration: desktop_values),
      output: application_id + place[0],
      command: [
        find_program('msgfmt'), place[0] == '.desktop' ? '--desktop' : '--xml',
        '--template=@INPUT@', '-d', po, '-o', '@OUTPUT@',
      ],
      depend_files: catalogues,
      install: true,
      install_dir: share / place[1],
    ),
  }
endforeach

foreach size, suffix : {'scalable': '.svg', 'symbolic': '-symbolic.svg'}
  install_data('icons' / application_id + suffix, install_dir: share / 'icons/hicolor' / size / 'apps')
endforeach

foreach page : ['refugia.1', 'refugia-cli.1']
  install_man(configure_file(input: page + '.in', output: page, configuration: desktop_values))
endforeach

# A cache whose tool is missing is one that this system does not keep.
gnome.post_install(
  glib_compile_schemas: true,
  gtk_update_icon_cache: find_program('gtk4-update-icon-cache', 'gtk-update-icon-cache', required: false).found(),
  update_desktop_database: find_program('update-desktop-database', required: false).found(),
  update_mime_database: find_program('update-mime-database', required: false).found(),
)
