foreach name : ['metadata', 'mime', 'man_pages', 'manifest', 'catalogues']
  test('desktop/' + name, python,
    args: files('test_' + name + '.py'),
    depends: [app, cli, desktop_files['app.desktop.in'], desktop_files['app.metainfo.xml.in'], desktop_files['mime.xml.in']],
    env: test_environment,
    suite: 'install',
  )
endforeach
