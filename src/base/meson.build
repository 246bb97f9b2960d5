engine_sources += files(
  'complex-matrix.c',
  'eigenvalues.c',
  'error.c',
  'file-write.c',
  'greek.c',
  'json-parser.c',
  'json.c',
  'language.c',
  'number.c',
  'startup.c',
  'text-file.c',
)
