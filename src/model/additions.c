#include "model/additions.h"

#include "base/number.h"
#include "model/catalog.h"
#include "model/notation/notation.h"
#include "model/text/names.h"

#include <glib/gi18n.h>

#define OPENING "\n\n# Added: "
#define CLOSING "# End of the addition"

/* The variance that added noise builds up in the logarithm of a variable over the model's duration:
 * enough to see, in any unit of time. */
#define VISIBLE_VARIANCE 0.5

static gboolean is_taken(const RfModel *model, const char *name) {
  return rf_model_find_parameter(model, name) >= 0 || rf_model_find_state(model, name) >= 0 ||
         rf_model_find_helper(model, name);
}

/* The name, with as many of the suffix as it takes to be new to the model and to the text. */
static char *new_name(const RfModel *model, const GString *text, const char *name,
                      const char *suffix) {
  for (GString *tried = g_string_new(name);; g_string_append(tried, suffix)) {
    g_autofree char *declaration = g_strdup_printf("\nparameter %s =", tried->str);
    if (!is_taken(model, tried->str) && !strstr(text->str, declaration))
      return g_string_free(tried, FALSE);
  }
}

static void write_group(GString *text, const char *name) {
  g_string_append_printf(text, "group \"%s\"\n", name);
}

static void write_parameter(GString *text, const char *name, double value, const char *meaning,
                            const char *ranges, const char *explanation) {
  g_string_append_printf(text, "parameter %s = %s \"%s\" in %s\n", name,
                         rf_number_exact(value).text, meaning, ranges);
  if (explanation)
    g_string_append_printf(text, "explain %s \"%s\"\n", name, explanation);
}

static double to_one_digit(double value) {
  return rf_number_round(value, pow(10, floor(log10(value))));
}

static char *rate_ranges(double most) {
  return g_strdup_printf("[0, inf) slider 0 to %s", rf_number_exact(to_one_digit(most)).text);
}

static void write_memory(GString *text, const RfModel *base) {
  g_autofree char *beta = new_name(base, text, "beta", "_m"),
                  *alpha = new_name(base, text, "alpha", "_m"),
                  *kappa = new_name(base, text, "kappa", "_m"),
                  *weights = rate_ranges(60 / base->duration.value);
  write_group(text, NC_("model", "Memory"));
  write_parameter(text, beta, 0.9, NC_("model", "Caputo order"), "(0, 1] slider 0.3 to 1",
                  NC_("model", "Below 1 the memory fades slowly, as a power of time."));
  write_parameter(text, alpha, 1, NC_("model", "kernel order"), "(0, 1] slider 0.3 to 1", NULL);
  write_parameter(text, kappa, 0, NC_("model", "rate of the weight"), weights, NULL);
  g_string_append_printf(text, "derivative ghf(%s, %s, %s)\ncases \"%s\"\n", alpha, beta, kappa,
                         NC_("model", "Derivative"));
  g_string_append_printf(text, "  case \"%s\": %s = 1, %s = 1\n", NC_("model", "Ordinary"), alpha,
                         beta);
  g_string_append_printf(text, "  case \"Caputo\": %s = 1\n", alpha);
  g_autofree char *below = g_strdup_printf("if(%s < 1, %s, 0.9)", beta, beta);
  g_string_append_printf(text, "  case \"Caputo–Fabrizio\": %s = if(%s < 1, %s, 0.9), %s = 1\n",
                         alpha, alpha, alpha, beta);
  g_string_append_printf(text, "  case \"Atangana–Baleanu\": %s = %s, %s = %s\n", alpha, below,
                         beta, below);
}

static double without_memory(int position) {
  return position < 2;
}

/* A parameter for each variable, such as sigma_x. */
static char *name_for(const RfModel *base, const GString *text, const char *symbol, int state) {
  g_autofree char *name = g_strconcat(symbol, "_", base->states[state].name, NULL);
  return new_name(base, text, name, "_");
}

static void write_noise(GString *text, const RfModel *base) {
  double usual = to_one_digit(sqrt(VISIBLE_VARIANCE / base->duration.value));
  g_autofree char *ranges = rate_ranges(10 * usual);
  write_group(text, NC_("model", "Noise"));
  for (int i = 0; i < base->n_states; i++) {
    g_autofree char *sigma = name_for(base, text, "sigma", i);
    const char *state = base->states[i].name;
    write_parameter(text, sigma, usual, NC_("model", "noise"), ranges,
                    i ? NULL : NC_("model", "How strongly chance shakes the rate of growth."));
    g_string_append_printf(text, "noise %s = %s %s\n", state, sigma, state);
  }
}

/* The first variable, commonly the prey, spreads more slowly: patterns need such a contrast. */
static void write_space(GString *text, const RfModel *base) {
  write_group(text, NC_("model", "Space"));
  for (int i = 0; i < base->n_states; i++) {
    g_autofree char *d = name_for(base, text, "D", i);
    write_parameter(text, d, i ? 10 : 1, NC_("model", "diffusivity"),
                    "[0, inf) slider 0.01 to 100 log",
                    i ? NULL : NC_("model", "How fast it spreads by moving at random."));
    g_string_append_printf(text, "diffusion %s = %s\n", base->states[i].name, d);
  }
}

static double switched_off(int position) {
  return 0;
}

const RfAddition rf_additions[] = {
    {"memory", N_("With _Memory"), write_memory, without_memory},
    {"noise", N_("With _Noise"), write_noise, switched_off},
    {"space", N_("In _Space"), write_space, switched_off},
    {NULL},
};

const RfAddition *rf_addition_find(const char *id, GError **error) {
  g_autoptr(GPtrArray) ids = g_ptr_array_new();
  for (const RfAddition *addition = rf_additions; addition->id; addition++)
    g_ptr_array_add(ids, (char *)addition->id);
  int index = rf_names_find(id, ids, error);
  return index >= 0 ? &rf_additions[index] : NULL;
}

RfModel *rf_model_with(const RfModel *self, const RfAddition *addition, GError **error) {
  const RfModel *base = rf_model_plain(self);
  if (!addition || addition == self->addition)
    return rf_model_ref(addition ? self : base);
  gsize length = rf_notation_full_length(base->text);
  g_autoptr(GString) text = g_string_new_len(base->text, (gssize)length);
  g_autofree char *scenarios = rf_catalog_supplement(base, addition->id);
  g_string_append_printf(text, OPENING "%s\n", addition->id);
  addition->write(text, base);
  g_string_append_printf(text, "%s" CLOSING "\n%s", scenarios ? scenarios : "",
                         base->text + length);

  g_autoptr(GError) reason = NULL;
  RfModel *model = rf_model_parse(base->id, text->str, &reason);
  if (!model) {
    rf_refuse(error, "%s", rf_error_split(reason, &(RfPlace){0}));
    return NULL;
  }
  model->base = rf_model_ref(base);
  model->addition = addition;
  model->path = g_strdup(base->path);
  for (guint i = 0; i < base->remarks->len; i++)
    g_ptr_array_add(model->remarks, g_strdup(base->remarks->pdata[i]));
  return model;
}

char *rf_addition_strip(const char *text, const RfAddition **addition) {
  const char *opening = g_strrstr(text, OPENING);
  const char *closing = opening ? strstr(opening, CLOSING "\n") : NULL;
  if (!closing)
    return NULL;
  const char *word = opening + strlen(OPENING);
  g_autofree char *id = g_strndup(word, strcspn(word, "\n"));
  *addition = rf_addition_find(id, NULL);
  return *addition ? g_strdup_printf("%.*s%s", (int)(opening - text), text,
                                     closing + strlen(CLOSING "\n"))
                   : NULL;
}

static void choice_clear(gpointer choice) {
  rf_model_unref(((RfScenarioChoice *)choice)->model);
}

static void add_choices(GArray *choices, const RfModel *model, guint first) {
  for (guint i = first; i < model->scenarios->len; i++) {
    RfScenarioChoice choice = {rf_model_ref(model), model->scenarios->pdata[i]};
    g_array_append_val(choices, choice);
  }
}

GArray *rf_scenario_choices(const RfModel *model) {
  const RfModel *base = rf_model_plain(model);
  GArray *choices = g_array_new(FALSE, FALSE, sizeof(RfScenarioChoice));
  g_array_set_clear_func(choices, choice_clear);
  add_choices(choices, base, 0);
  for (const RfAddition *addition = rf_additions; addition->id; addition++) {
    g_autofree char *scenarios = rf_catalog_supplement(base, addition->id);
    g_autoptr(RfModel) extended = scenarios ? rf_model_with(model, addition, NULL) : NULL;
    if (extended)
      add_choices(choices, extended, base->scenarios->len);
  }
  return choices;
}
