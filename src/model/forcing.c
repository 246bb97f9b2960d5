/* The form of the rates gives a period: see waves.c. Whether they repeat sooner, as the square of a
 * sine does, is tried by sampling them at one state. A stated period is tried in the same way, at
 * times that double, since what hides a period from the form is often a term that fades. */
#include "model/forcing.h"

#include "base/number.h"
#include "model/jumps.h"
#include "model/kinds/kind.h"
#include "model/waves.h"

#include <glib/gi18n.h>

enum { SAMPLES = 64, FIRST_SAMPLES = 3, MOST_REPEATS = 64, DOUBLINGS = 14 };

/* A term repeats if it does so within this share of its range over the time. */
#define REPEATED 1e-8
/* One that is off by this share of its own size needs no further samples. */
#define CLEARLY_OFF 1e-3
/* Values in general differ from the model's own by up to this share, or by this much from 0. */
#define ASIDE 0.01

/* From 0 to 1, and in no simple ratio to one another. */
static double scattered(int index) {
  return fabs(sin(1.0 + index));
}

static void move_aside(const RfModel *model, const double *values, gboolean zeros_only,
                       double *moved) {
  for (int i = 0; i < model->n_parameters; i++)
    moved[i] = values[i] + ASIDE * scattered(i) *
                               (values[i] == 0 ? 1
                                : zeros_only   ? 0
                                               : -values[i]);
}

static RfEvaluator *probe_new(const RfModel *model, const double *values) {
  RfEvaluator *probe = rf_evaluator_new(model->rates, values);
  for (int k = 0; k < model->n_slots * model->n_states; k++) {
    double size = model->states[k % model->n_states].value;
    probe->inputs[rf_model_input(model, 0, k)] = (size != 0 ? size : 1) * (1 + scattered(k)) / 2;
  }
  return probe;
}

/* Writes the rates and, if `inner`, the size of whatever can make a pulse so narrow that it falls
 * between the samples. Returns how many there are. */
static int sample(RfEvaluator *probe, double time, gboolean inner, double *terms) {
  const RfProgram *program = probe->program;
  int count = program->n_outputs;
  probe->inputs[RF_INPUT_TIME] = time;
  rf_evaluator_run(probe, terms);
  for (int i = program->n_hoisted; inner && i < program->n_instructions; i++) {
    RfInstruction step = program->instructions[i];
    if (step.op >= RF_OP_MIN && step.op <= RF_OP_EQUAL)
      terms[count++] = fabs(probe->inputs[step.a] - probe->inputs[step.b]);
    else if (step.op == RF_OP_POWER || step.op == RF_OP_EXP || step.op == RF_OP_TANH)
      terms[count++] = fabs(probe->inputs[step.a]);
  }
  return count;
}

typedef enum { DIFFERS, REPEATS, IDLE } Trial;

/* Over the times from `from` to `from + span`. They are idle if no rate is seen to change. */
static Trial try_shift(RfEvaluator *probe, double from, double span, double shift, gboolean inner) {
  int room = probe->program->n_outputs + probe->program->n_instructions;
  g_autofree double *first = g_new0(double, 5 * room);
  double *now = first + room, *later = now + room, *range = later + room, *off = range + room;
  int count = sample(probe, from + span * scattered(SAMPLES), inner, first);
  for (int k = 0; k < SAMPLES; k++) {
    double time = from + span * (k + scattered(k)) / SAMPLES;
    sample(probe, time, inner, now);
    sample(probe, time + shift, inner, later);
    for (int i = 0; i < count; i++) {
      if (k < FIRST_SAMPLES &&
          fabs(now[i] - later[i]) > CLEARLY_OFF * (fabs(now[i]) + fabs(first[i])))
        return DIFFERS;
      range[i] += fmax(0, fabs(now[i] - first[i]));
      off[i] += fmax(0, fabs(now[i] - later[i]));
    }
  }
  gboolean changes = FALSE;
  for (int i = 0; i < count; i++) {
    changes |= range[i] > 0 && i < probe->program->n_outputs;
    if (off[i] > REPEATED * range[i])
      return DIFFERS;
  }
  return changes ? REPEATS : IDLE;
}

/* How often the rates repeat within their period; 0 if they are idle. */
static int count_repeats(const RfModel *model, const double *values, RfWaves waves) {
  static const int primes[] = {2, 3, 5, 7, 11, 13};
  g_autoptr(RfEvaluator) probe = probe_new(model, values);
  int count = 1;
  for (gsize k = 0; k < G_N_ELEMENTS(primes) && count * primes[k] <= MOST_REPEATS;) {
    Trial trial =
        try_shift(probe, waves.onset, waves.period, waves.period / (count * primes[k]), TRUE);
    if (trial == IDLE)
      return 0;
    if (trial == REPEATS)
      count *= primes[k];
    else
      k++;
  }
  return count;
}

static double stated_period(const RfModel *model, const double *values) {
  double period = NAN;
  if (model->period)
    rf_program_run(model->period, values, &period);
  return period > 0 && isnormal(period) ? period : NAN;
}

/* The earliest of the doubling times from which the rates repeat, or NaN. */
static double find_onset(const RfModel *model, const double *values, double period) {
  g_autoptr(RfEvaluator) probe = probe_new(model, values);
  double onset = NAN;
  for (int k = DOUBLINGS; k >= -1; k--) {
    double from = k < 0 ? 0 : ldexp(period, k);
    if (try_shift(probe, from, period, period, FALSE) != REPEATS)
      break;
    onset = from;
  }
  return onset;
}

static RfWaves read_rates(const RfModel *model, const double *values) {
  RfWaves waves = rf_waves_read(model->rates, values);
  double stated = isnan(waves.period) ? stated_period(model, values) : NAN;
  double onset = isnan(stated) ? NAN : find_onset(model, values, stated);
  return isnan(onset) ? waves : (RfWaves){stated, onset, waves.slowest};
}

double rf_forcing_common_period(const RfModel *model, const double *values) {
  double period = read_rates(model, values).period;
  return period > 0 ? period : NAN;
}

/* The least period of the rates alone; 0 if in the end they do not change. */
static RfWaves least_waves(const RfModel *model, const double *values, gboolean *idle) {
  RfWaves waves = read_rates(model, values);
  if (waves.period > 0) {
    int repeats = count_repeats(model, values, waves);
    *idle = repeats == 0;
    if (*idle) { /* an amplitude is 0, and the period is that of a small one */
      double moved[RF_MAX_PARAMETERS];
      move_aside(model, values, TRUE, moved);
      repeats = count_repeats(model, moved, waves);
    }
    waves.period /= MAX(repeats, 1);
  }
  return waves;
}

static void include(RfForcing *forcing, RfWaves waves) {
  forcing->period = rf_common_period(forcing->period, waves.period);
  forcing->onset = MAX(forcing->onset, waves.onset);
}

/* The first schedule gives the phase. */
static void include_jumps(RfForcing *forcing, const RfJumps *jumps, const double *values) {
  for (int i = jumps->n_rules - 1; i >= 0; i--) {
    RfWaves schedule = {0};
    if (rf_jump_schedule(&jumps->rules[i], values, &schedule.period, &schedule.onset)) {
      include(forcing, schedule);
      forcing->phase = schedule.onset;
    }
    include(forcing, rf_waves_read(jumps->rules[i].after, values));
  }
  for (int i = 0; i < jumps->n_comparisons; i++)
    include(forcing, rf_waves_read(jumps->comparisons[i].gauge, values));
}

RfForcing rf_forcing_of(const RfModel *model, const double *values) {
  RfForcing forcing = {0};
  /* A map is sampled in every generation as it is. */
  if (model->forced && !model->kind->iterates)
    include(&forcing, least_waves(model, values, &forcing.idle));
  if (model->forced && model->jumps)
    include_jumps(&forcing, model->jumps, values);
  forcing.period = forcing.period > 0 ? forcing.period : NAN;
  return forcing;
}

RfForcing rf_forcing_in_general(const RfModel *model) {
  double values[RF_MAX_PARAMETERS];
  for (int i = 0; i < model->n_parameters; i++)
    values[i] = model->parameters[i].value;
  /* A stated period may hold only for the values as they are. */
  move_aside(model, values, model->period != NULL, values);
  return rf_forcing_of(model, values);
}

double rf_forcing_guess(const RfModel *model, const double *values) {
  RfWaves waves =
      model->forced && !model->kind->iterates ? read_rates(model, values) : (RfWaves){0};
  return isnan(waves.period) && waves.slowest > 0 ? waves.slowest : NAN;
}

gboolean rf_forcing_check_stated(const RfModel *model, const double *values, GError **error) {
  double stated = stated_period(model, values), moved[RF_MAX_PARAMETERS];
  if (model->kind->iterates)
    return rf_refuse(error, _("A map is seen in every generation, and needs no period."));
  if (!model->forced)
    return rf_refuse(error, _("The equations do not depend on the time, so they have no period."));
  if (isnan(stated))
    return rf_refuse(error, _("A period must be a positive number."));
  double found = least_waves(model, values, &(gboolean){FALSE}).period;
  if (found == 0)
    found = rf_forcing_of(model, values).period;
  if (isnan(found)) {
    move_aside(model, values, TRUE, moved);
    found = rf_forcing_of(model, moved).period;
  }
  if (isnan(found))
    return rf_refuse(error,
                     _("The rates do not repeat after the time %s, not even in the long run."),
                     RF_SHOW(stated, 10));
  return rf_common_period(stated, found) < 1.5 * stated ||
         rf_refuse(error, _("The rates do not repeat after the time %s. Their period is %s."),
                   RF_SHOW(stated, 0), RF_SHOW(found, 0));
}
