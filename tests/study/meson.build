unit_tests += [
  'study/test-addition',
  'study/test-edit',
  'study/test-library',
  'study/test-study-file',
]
