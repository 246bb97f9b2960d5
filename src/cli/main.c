#include "base/startup.h"
#include "cli/cli.h"
#include "config.h"
#include "model/text/names.h"
#include "study/fields.h"

#include <glib/gi18n.h>

enum { EXIT_DONE, EXIT_FAILED, EXIT_BAD_INPUT };

enum {
  MODELS = 1,
  SIMULATE = 2,
  ANALYZE = 4,
  SURVEY = 8, /* a view's command, which may also be one of the next two */
  SIMULATES = 16,
  HAS_JSON = 32,
  PLOT = 64,
  CONVERT = 128,
  CYCLES = 256,
  CURVES = 512,
  TURING = 1024,
  LYAPUNOV = 2048,
  PATTERN = 1 << 14,
  ENSEMBLE = 1 << 15,
  ALL = (1 << 20) - 1
};

typedef struct {
  const char *name;
  int kind;
  gboolean (*run)(Cli *, GError **);
  const char *summary;
  const RfView *view;
} Command;

static const Command commands[] = {
    {"models", MODELS, cli_models, N_("List the built-in models, or describe one")},
    {"simulate", SIMULATE, cli_simulate, N_("Write a trajectory as CSV")},
    {"analyze", ANALYZE, cli_analyze, N_("Find equilibria, their stability and critical delays")},
    {NULL, SURVEY}, /* here stand those of the views */
    {"cycles", CYCLES | HAS_JSON, cli_cycles,
     N_("Follow stable and unstable cycles along a parameter")},
    {"curves", CURVES, cli_curves, N_("Follow curves of bifurcations in two parameters")},
    {"lyapunov", LYAPUNOV | SIMULATES | HAS_JSON, cli_lyapunov,
     N_("Measure the Lyapunov exponents, and tell chaos from order")},
    {"turing", TURING | HAS_JSON, cli_turing,
     N_("Find the waves that diffusion makes grow, and their thresholds")},
    {"pattern", PATTERN | SIMULATES, cli_pattern,
     N_("Write the pattern that diffusion forms, as CSV")},
    {"ensemble", ENSEMBLE | SIMULATES, cli_ensemble,
     N_("Write the statistics of many runs with noise, as CSV")},
    {"plot", PLOT, cli_plot, N_("Draw one or more views as PNG, SVG, PDF, EPS or TIFF")},
    {"convert", CONVERT, cli_convert, N_("Write a model in our format, or as .ode for XPPAUT")},
    {"save", PLOT, cli_save, N_("Write a study that the window can open")},
};

static const struct {
  const char *name, *argument; /* a flag has no argument */
  int commands;
  const char *help;
} options[] = {
    {"set", N_("NAME=VALUE"), ALL, N_("Set a parameter, or the start of a state variable")},
    {"scenario", N_("ID"), ALL, N_("Begin from the settings of a scenario")},
    {"with", "memory|noise|space", ALL, N_("Add this to the model, with parameters of its own")},
    {"defaults", NULL, ALL, N_("Take only the model from a study")},
    {"output", N_("FILE"), ALL, N_("Write to this file instead of standard output")},
    {"threads", "N", ALL, N_("Use at most N threads")},
    {"text", NULL, MODELS, N_("Print the model's file")},
    {"until", "T", CONVERT | SIMULATE | SIMULATES | PLOT, N_("Run to this time")},
    {"tolerance", "E", SIMULATE | SIMULATES | PLOT, N_("Relative error allowed in each step")},
    {"samples", "N", SIMULATE | ENSEMBLE, N_("Number of rows, from 0 to T")},
    {"max-steps", "N", SIMULATE, N_("Give up after so many steps")},
    {"count", "N", LYAPUNOV, N_("Number of exponents, the largest first")},
    {"json", NULL, ANALYZE | HAS_JSON | CURVES, N_("Write JSON")},
    {"latex", NULL, ANALYZE | MODELS | TURING, N_("Write LaTeX tables")},
    {"vary", N_("NAME=FROM:TO:COUNT"), SURVEY | CYCLES | LYAPUNOV | PLOT,
     N_("What to vary, with both ends")},
    {"vary", N_("NAME=FROM:TO"), CURVES | TURING, N_("What to vary, with both ends")},
    {"size", "L[,L]", TURING | PATTERN | PLOT,
     N_("Length of an interval, or the sides of a rectangle")},
    {"cells", "N[,N]", PATTERN | PLOT, N_("Number of cells along each side")},
    {"invaders", N_("NAME,…"), PATTERN | PLOT, N_("Variables that start in a patch only")},
    {"seed", "N", SIMULATE | ENSEMBLE | PATTERN, N_("Seed of the random numbers")},
    {"runs", "N", ENSEMBLE, N_("Number of runs in an ensemble")},
    {"extinct-below", "N", ENSEMBLE, N_("Density at which a population counts as extinct")},
    {"disturbance", "N", PATTERN, N_("Relative size of the disturbance of a pattern's start")},
    {"times", "T,T,…", PATTERN, N_("Write the field at each of these times")},
    {"start", N_("NAME=VALUE,…"), PLOT, N_("A start to draw; repeat it for more")},
    {"pin", N_("NAME=VALUE,…"), PLOT, N_("Also draw the curves for these values")},
    {"preset", N_("ID"), PLOT, N_("Size and text for a journal, such as nature-single")},
    {"view", N_("VIEW"), PLOT, NULL}, /* its help lists them */
    {"panel-set", N_("NAME=VALUE"), PLOT, N_("Like --set, for the last view alone")},
    {"panel-start", N_("NAME=VALUE,…"), PLOT, N_("Like --start, for the last view alone")},
    {"panel-pin", N_("NAME=VALUE,…"), PLOT, N_("Like --pin, for the last view alone")},
    {"panel-until", "T", PLOT, N_("Like --until, for the last view alone")},
    {"panel-tolerance", "E", PLOT, N_("Like --tolerance, for the last view alone")},
    {"panel-active-start", "N", PLOT, N_("Like --active-start, for the last view alone")},
    {"panel-equilibrium", "N", PLOT, N_("Like --equilibrium, for the last view alone")},
    {"panel-size", "L[,L]", PLOT, N_("Like --size, for the last view alone")},
    {"panel-cells", "N[,N]", PLOT, N_("Like --cells, for the last view alone")},
    {"panel-invaders", N_("NAME,…"), PLOT, N_("Like --invaders, for the last view alone")},
    {"panel-seed", "N", PLOT, N_("Like --seed, for the last view alone")},
    {"panel-disturbance", "N", PLOT, N_("Like --disturbance, for the last view alone")},
    {"panel-pattern-tolerance", "E", PLOT, N_("Like --pattern-tolerance, for the last view alone")},
    {"panel-runs", "N", PLOT, N_("Like --runs, for the last view alone")},
    {"panel-extinct-below", "N", PLOT, N_("Like --extinct-below, for the last view alone")},
    {"panel-noise-tolerance", "E", PLOT, N_("Like --noise-tolerance, for the last view alone")},
    {"each", N_("NAME=VALUE,VALUE,…"), PLOT, N_("Repeat the panels for each of these values")},
    {"x", N_("NAME"), PLOT, N_("Quantity on the horizontal axis of the last view")},
    {"y", N_("NAME"), PLOT, N_("Quantity on the vertical axis of the last view")},
    {"hide", N_("LAYER"), PLOT, N_("Leave a kind of layer out of the last view")},
    {"show", N_("LAYER"), PLOT, N_("Put a kind of layer into the last view")},
    {"show", N_("LAYER"), SURVEY, N_("Also compute a layer that is hidden at first")},
};

static GArray *list_commands(void) {
  GArray *list = g_array_new(FALSE, FALSE, sizeof(Command));
  for (gsize i = 0; i < G_N_ELEMENTS(commands); i++) {
    if (commands[i].name)
      g_array_append_val(list, commands[i]);
    for (int k = 0; !commands[i].name && k < rf_views.count; k++) {
      const RfView *view = rf_views.all[k];
      const RfViewCommand *own = view->display->command;
      if (!own)
        continue;
      int kind = SURVEY | (own->simulates ? SIMULATES : 0) | (own->to_json ? HAS_JSON : 0);
      Command command = {view->id, kind, cli_survey, own->summary, view};
      g_array_append_val(list, command);
    }
  }
  return list;
}

static const char *list_views(void) {
  g_autoptr(GString) others = g_string_new(NULL);
  for (int i = 0; i + 1 < rf_views.count; i++)
    g_string_append_printf(others, "%s%s", i ? ", " : "", rf_views.all[i]->id);
  /* Translators: a list of choices, and the last one. */
  g_autofree char *text =
      g_strdup_printf(_("%s or %s"), others->str, rf_views.all[rf_views.count - 1]->id);
  return g_intern_string(text);
}

static gboolean record(const char *name, const char *value, gpointer data, GError **error) {
  Cli *self = data;
  CliOption option = {g_strdup(g_str_equal(name, "-o") ? "output" : name + 2), g_strdup(value)};
  g_array_append_val(self->options, option);
  return TRUE;
}

/* Values are taken as bytes, so that no locale can mangle a name or a title. */
static void add_entry(GOptionGroup *group, const char *name, const char *argument,
                      const char *help) {
  GOptionEntry entries[] = {{name, g_str_equal(name, "output") ? 'o' : '\0',
                             argument ? G_OPTION_FLAG_FILENAME : G_OPTION_FLAG_NO_ARG,
                             G_OPTION_ARG_CALLBACK, (gpointer)record, help, argument},
                            G_OPTION_ENTRY_NULL};
  g_option_group_add_entries(group, entries);
}

static GOptionGroup *options_for(int kind, Cli *cli) {
  GOptionGroup *group = g_option_group_new("", "", "", cli, NULL);
  g_option_group_set_translation_domain(group, GETTEXT_PACKAGE);
  for (gsize i = 0; i < G_N_ELEMENTS(options); i++)
    if (options[i].commands & kind)
      add_entry(group, options[i].name, options[i].argument,
                options[i].help ? options[i].help : list_views());
  const RfField *lists[] = {rf_view_fields, rf_export_fields, rf_study_fields};
  for (gsize i = 0; i < G_N_ELEMENTS(lists) && kind == PLOT; i++)
    for (const RfField *field = lists[i]; field->name; field++)
      if (field->help)
        add_entry(group, field->name,
                  field->type == RF_FIELD_FLAG   ? NULL
                  : field->type == RF_FIELD_TEXT ? N_("TEXT")
                                                 : "N",
                  field->help);
  return group;
}

static char *usage(const GArray *list) {
  GString *text = g_string_new(_("Usage: refugia-cli COMMAND [MODEL] [OPTION…]"));
  g_string_append(text, "\n\n");
  for (guint i = 0; i < list->len; i++) {
    const Command *command = &g_array_index(list, Command, i);
    g_string_append_printf(text, "  %-10s%s\n", command->name, _(command->summary));
  }
  g_string_append_printf(text, "\n%s\n",
                         _("MODEL is a built-in id, a model file, an .ode file, a study, or a "
                           "figure that carries one.\n"
                           "“refugia-cli COMMAND --help” lists a command's options."));
  return g_string_free(text, FALSE);
}

static void show_progress(double share, gpointer data) {
  int *shown = data, percent = (int)(100 * share);
  if (percent != *shown)
    g_printerr("\r%3d%%\r", percent);
  *shown = percent;
}

static gboolean run_command(Cli *cli, const Command *command, int argc, char **argv,
                            GError **error) {
  gboolean optional = command->kind == MODELS;
  g_autofree char *name = g_strconcat("refugia-cli ", command->name, NULL);
  g_set_prgname(name);
  g_autoptr(GOptionContext) context = g_option_context_new(optional ? _("[MODEL]") : _("MODEL"));
  g_option_context_set_summary(context, _(command->summary));
  g_option_context_set_main_group(context, options_for(command->kind, cli));
  if (!g_option_context_parse(context, &argc, &argv, error))
    return FALSE;
  int first = argc > 1 && g_str_equal(argv[1], "--") ? 2 : 1;
  if (argc > first + 1 || (argc == first && !optional))
    return rf_refuse(error, _("This command takes one model: an id such as those that “refugia-cli "
                              "models” lists, or a file."));
  double threads = 0;
  cli->view = command->view;
  cli->computes = !(command->kind & (MODELS | CONVERT)) && command->run != cli_save;
  cli->source = argc > first ? argv[first] : NULL;
  cli->output = g_strcmp0(cli_option(cli, "output"), "-") == 0 ? NULL : cli_option(cli, "output");
  if (!cli_count(cli, "threads", 1, 1e6, &threads, error) ||
      (cli->source && !cli_load_study(cli, error)))
    return FALSE;
  if (command->kind & (SIMULATE | ANALYZE | CYCLES) && cli->study->model->diffusion)
    g_printerr(
        "refugia-cli: %s\n",
        _("This is the well-mixed model. The commands turing and pattern add its diffusion."));
  if (command->kind & (ANALYZE | SURVEY | CYCLES | CURVES | LYAPUNOV) && cli->study->model->noise)
    g_printerr(
        "refugia-cli: %s\n",
        _("This is the model without noise. The commands simulate and ensemble add its noise."));
  int shown = -1;
  cli->run = (RfRun){(int)threads, NULL, isatty(STDERR_FILENO) ? show_progress : NULL, &shown,
                     .remark = cli_tell_remark};
  gboolean done = command->run(cli, error);
  cli->run.progress_data = NULL;
  if (shown >= 0)
    g_printerr("    \r");
  return done;
}

static void clear_option(gpointer option) {
  g_free(((CliOption *)option)->name);
  g_free(((CliOption *)option)->value);
}

int main(int argc, char **argv) {
  rf_start_up();
  g_autoptr(GArray) list = list_commands();
  g_autofree char *help = usage(list);
  if (argc < 2) {
    g_printerr("%s", help);
    return EXIT_BAD_INPUT;
  }
  if (g_strv_contains((const char *const[]){"--help", "-h", "help", "--version", NULL}, argv[1])) {
    g_print("%s", g_str_equal(argv[1], "--version") ? "refugia-cli " PACKAGE_VERSION "\n" : help);
    return EXIT_DONE;
  }
  g_autoptr(GError) error = NULL;
  g_autoptr(GPtrArray) names = g_ptr_array_new();
  g_autoptr(GArray) given = g_array_new(FALSE, FALSE, sizeof(CliOption));
  g_array_set_clear_func(given, clear_option);
  for (guint i = 0; i < list->len; i++)
    g_ptr_array_add(names, (char *)g_array_index(list, Command, i).name);
  Cli cli = {.options = given};
  int index = rf_names_find(argv[1], names, &error);
  gboolean done = index >= 0 && run_command(&cli, &g_array_index(list, Command, index), argc - 1,
                                            argv + 1, &error);
  g_clear_pointer(&cli.study, rf_study_free);
  if (done)
    return EXIT_DONE;
  g_autofree char *message = g_utf8_make_valid(error->message, -1);
  g_printerr("refugia-cli: %s\n", message);
  return error->domain == G_OPTION_ERROR || g_error_matches(error, RF_ERROR, RF_ERROR_INPUT)
             ? EXIT_BAD_INPUT
             : EXIT_FAILED;
}
