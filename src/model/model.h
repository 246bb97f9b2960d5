/* A model: what its file declares, and programs that evaluate its equations. Immutable once read,
 * and reference counted, so that any thread may use it. docs/model-files.md has the format. */
#pragma once

#include "base/language.h"
#include "model/domain.h"
#include "model/expression/program.h"
#include "model/text/syntax.h"

#define RF_MODEL_FORMAT 1
#define RF_MAX_STATES 64
#define RF_MAX_DELAYS 16
#define RF_MAX_PARAMETERS 256
#define RF_MAX_STARTS 16
#define RF_MAX_ARGUMENTS 3 /* of a derivative */
#define RF_MAX_PANELS 16

typedef struct {
  double low, high;
  gboolean low_open, high_open;
} RfRange;

/* A number that the user sets: a parameter, the start of a state variable, or the duration. */
typedef struct {
  char *name;
  const char *meaning, *explanation; /* a few words, and a sentence; either may be empty */
  const char *group;
  double value; /* the default */
  RfRange valid;
  double slider_low, slider_high;
  gboolean slider_log;
  gboolean slider_automatic; /* the file gives no range, so it is guessed from the value */
  RfPlace place;
} RfQuantity;

/* Evenly spaced values of a parameter or a state variable, with both ends. */
typedef struct {
  int index; /* -1 for none */
  double from, to;
  int count;
} RfVary;

typedef enum {
  RF_DEFINITION_RATE,    /* x' = … */
  RF_DEFINITION_HELPER,  /* H(x, y) = …, or without arguments */
  RF_DEFINITION_OUTPUT,  /* output total = … */
  RF_DEFINITION_HISTORY, /* history x = … */
  RF_DEFINITION_SETTING, /* name = …, in a special case or a scenario */
} RfDefinitionKind;

typedef struct {
  RfDefinitionKind kind;
  char *name;
  GPtrArray *arguments; /* strings */
  RfSyntax *body;
  RfPlace place;
  gboolean is_next; /* a rate that is written x(t + 1) = … */
} RfDefinition;

/* derivative [STATE, …] KEYWORD(ARGUMENT, …) */
typedef struct {
  GPtrArray *variables;                  /* RfSyntax names; none if it is for all the others */
  RfSyntax *arguments[RF_MAX_ARGUMENTS]; /* as many as the kind has, also in the short form */
  RfPlace place;
} RfDerivativeStatement;

/* New values for some parameters, as expressions in the present ones. */
typedef struct {
  GPtrArray *definitions;
  int *targets;
  RfProgram *program;
} RfSettings;

typedef struct {
  const char *name;
  RfSettings *settings;
} RfCase;

/* Named special cases that exclude each other, the most special first. */
typedef struct {
  const char *name;
  const char *group;
  GPtrArray *cases;
} RfFamily;

typedef struct {
  RfSyntax *smaller, *larger;
  gboolean strict;
  const char *reason;
  RfProgram *program; /* both sides */
  gboolean names[RF_MAX_PARAMETERS];
} RfRequirement;

/* What a paper prints for a scenario. The computed counterpart is never stored. */
typedef enum {
  RF_PRINTED_EQUILIBRIUM,
  RF_PRINTED_STABLE,
  RF_PRINTED_UNSTABLE,
  RF_PRINTED_ROUTH_HURWITZ,
  RF_PRINTED_CRITICAL,
  RF_PRINTED_FREQUENCY,
  RF_PRINTED_P0,
  RF_PRINTED_REST,
  RF_PRINTED_CYCLE,
  RF_PRINTED_EXTINCTION,
} RfPrintedKind;

typedef struct {
  RfPrintedKind kind;
  int parameter; /* the delay that it concerns, or -1 */
  int n_values;
  double values[RF_MAX_STATES];
  double last_digit[RF_MAX_STATES]; /* one unit in the last printed place */
} RfPrinted;

/* One `panels` line of a scenario: views that are drawn at the same values. */
typedef struct {
  int n_views;
  const char *views[RF_MAX_PANELS];
  const char *options[RF_MAX_PANELS]; /* names of flags, each followed by a space; or NULL */
  RfPlace view_places[RF_MAX_PANELS];
  const char *source; /* the id of the scenario whose values they take; NULL for their own */
  RfPlace source_place;
  RfSettings *settings; /* further changes, or NULL */
} RfScenarioPanels;

typedef struct {
  char *id;
  const char *title, *caption;
  const char *view; /* may be empty; only a study can tell whether there is such a view */
  RfPlace view_place;
  const char *view_options; /* as those of panels */
  RfSettings *settings;     /* from the defaults */
  RfSettings *compared; /* from the scenario's values, for curves drawn beside its own; or NULL */
  GArray *starts;       /* n_states doubles each */
  double duration;      /* 0 for the model's */
  RfVary sweep;         /* takes the place of the model's, unless its index is -1 */
  gboolean has_domain;
  RfDomain domain; /* which then takes the place of the model's */
  GArray *printed;
  GArray *panels; /* RfScenarioPanels */
  RfPlace place;
} RfScenario;

/* How a rate depends on its own variable. With a factor in every term, zero cannot be left. */
typedef enum {
  RF_GROWTH_GENERAL,
  RF_GROWTH_PER_CAPITA,  /* x' = x g */
  RF_GROWTH_PAST_FACTOR, /* every term has the factor x, now or delayed */
} RfGrowth;

typedef enum {
  RF_UNIT_UNKNOWN,
  RF_UNIT_SECOND,
  RF_UNIT_MINUTE,
  RF_UNIT_HOUR,
  RF_UNIT_DAY,
  RF_UNIT_WEEK,
  RF_UNIT_MONTH,
  RF_UNIT_YEAR,
  RF_UNIT_GENERATION,
} RfTimeUnit;

/* A past value that the rates use. */
typedef struct {
  int slot, state;
  int index;          /* slot × n_states + state */
  gboolean is_factor; /* of a term in that state's own rate */
} RfLag;

typedef struct RfDiffusion RfDiffusion; /* see diffusion.h */
typedef struct RfJumps RfJumps;         /* see jumps.h */
typedef struct RfNoise RfNoise;         /* see noise.h */
typedef struct RfSteady RfSteady;       /* see steady.h */
typedef struct RfSwitching RfSwitching; /* see switching.h */
typedef struct RfKind RfKind;           /* see kinds/kind.h */

typedef struct RfAddition RfAddition; /* see additions.h */

typedef struct RfModel {
  char *id;
  char *text;
  char *path; /* of the file that it came from; NULL if it is built in, and "" if it has none */
  const char *title, *summary, *citation;
  struct RfModel *base; /* the same without its addition, or NULL */
  const RfAddition *addition;
  GStringChunk *strings; /* owns every `const char *` in the model */

  int n_states, n_parameters;
  RfQuantity *states, *parameters;
  RfQuantity duration;
  RfTimeUnit time_unit;
  RfSyntax *period_syntax; /* of the forcing, where the file states it: see forcing.h */
  RfProgram *period;
  GPtrArray *definitions, *requirements, *families, *scenarios;

  const RfKind *kind;
  GPtrArray *derivatives;                                    /* RfDerivativeStatement */
  const RfDerivativeStatement *derivative_of[RF_MAX_STATES]; /* NULL for the ordinary one */
  int threshold_parameter; /* what the file draws R0 against at first, or -1 */
  gboolean in_r0[RF_MAX_PARAMETERS], in_rates[RF_MAX_PARAMETERS]; /* delays do not count */
  gboolean in_delays[RF_MAX_PARAMETERS];
  RfDomain domain;        /* where it is solved if it has diffusion */
  RfVary sweep, chart[2]; /* what those views open on, where the file says */
  RfVary axes[2];    /* the states that the phase portrait opens on; a range of NaN is automatic */
  gboolean switches; /* whether a rate can jump, as through a comparison */
  gboolean forced;   /* whether a rate or a jump uses the time itself, as a schedule does */

  /* Slot 0 is the present and slot k the k-th delay. */
  int n_delays, n_slots;
  int delay_parameter[RF_MAX_DELAYS]; /* the parameter that is this delay and nothing else, or -1 */
  RfGrowth growth[RF_MAX_STATES];
  int n_lags;
  RfLag *lags; /* in the order of their slots */
  gboolean has_history[RF_MAX_STATES];
  GPtrArray *output_names;
  GPtrArray *remarks; /* translated sentences on how a foreign file was read */

  /* Of the parameters alone. The last two may be NULL. Arguments are by [state][argument]. */
  RfProgram *delays, *arguments, *r0;
  /* Of the time. */
  RfProgram *history;
  /* Of the time and the states in each slot: see rf_model_input(). */
  RfProgram *rates, *outputs;
  RfProgram *next, *next_when_rare, *next_jacobian; /* of a map, or NULL: see generations.h */
  RfProgram *per_capita; /* [state][slot]: the factor of that state in that slot; for
                            RF_GROWTH_GENERAL, the whole rate in slot 0 */
  RfProgram *jacobian;   /* [slot][rate][state] */
  /* The same, or that of a map's `next`, in a form that keeps its digits for rare populations. */
  RfProgram *variational;
  /* The second and third derivatives of the rates along the directions u, v and w, which are
   * inputs too: see rf_model_direction(). */
  RfProgram *second, *third;
  /* Of the states in slot 0, with the past equal to the present. First a balance for each state:
   * its rate, per capita unless RF_GROWTH_GENERAL. The second program adds their Jacobian. */
  RfProgram *balance, *balance_jacobian;
  RfDiffusion *diffusion; /* NULL for a model without space */
  RfJumps *jumps;         /* NULL for a model without `every` and `when` */
  RfNoise *noise;         /* NULL for a model without noise */
  RfSteady *steady;
  RfSwitching *switching;

  /* What analysis/reproduction reads from the equations, set once when it is first wanted. */
  gpointer groups;
  GDestroyNotify free_groups;
} RfModel;

/* Errors begin "LINE:COLUMN: ". Its texts are kept as written: see rf_translate(). */
RfModel *rf_model_parse(const char *id, const char *text, GError **error);
RfModel *rf_model_ref(const RfModel *self);
void rf_model_unref(RfModel *self);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(RfModel, rf_model_unref)

static inline int rf_model_input(const RfModel *self, int slot, int state) {
  return 1 + slot * self->n_states + state;
}

static inline int rf_model_direction(const RfModel *self, int direction, int slot, int state) {
  return rf_model_input(self, (1 + direction) * self->n_slots + slot, state);
}

/* Whether the state variable is a population, which may not be negative. */
static inline gboolean rf_model_is_population(const RfModel *self, int state) {
  return self->states[state].valid.low >= 0;
}

/* Whether it has several variables, all of them populations, so that they can be said to coexist.
 */
gboolean rf_model_is_community(const RfModel *self);

/* Whether the parameter stands in delays and nowhere else in the rates, so that it moves no
 * equilibrium. */
gboolean rf_model_is_delay(const RfModel *self, int parameter);

/* An index, or -1. */
int rf_model_find_state(const RfModel *self, const char *name);
int rf_model_find_parameter(const RfModel *self, const char *name);
const RfDefinition *rf_model_find_definition(const RfModel *self, RfDefinitionKind kind,
                                             const char *name);
/* Outputs can be used as helpers, and so are found too. */
const RfDefinition *rf_model_find_helper(const RfModel *self, const char *name);
const RfScenario *rf_model_find_scenario(const RfModel *self, const char *id, GError **error);

/* The parameters' names, and the states' if asked. The strings belong to the model. */
GPtrArray *rf_model_names(const RfModel *self, gboolean with_states);

/* Sets the same state in every slot, as inputs of one of the model's programs. */
void rf_model_set_steady_inputs(const RfModel *self, RfEvaluator *evaluator, const double *state);
