cli_sources = files(
  'analyze.c',
  'cli.c',
  'curves.c',
  'cycles.c',
  'main.c',
  'models.c',
  'panels.c',
  'placeholders.c',
  'plot.c',
  'simulate.c',
  'survey.c',
  'turing.c',
)
