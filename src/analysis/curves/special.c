/* Each point of a curve gets a signature of whole numbers, and every change of signature is closed
 * in on by bisection. What has changed names the special point:
 *
 *   the direction of a fold curve in the plane         cusp, if it comes to a stand
 *   the sign of (det Δ)′ at a zero root                Bogdanov–Takens
 *   the sign of L₁                                     generalised Hopf, unless through a pole
 *   the number of other unstable roots, or invaders    zero-Hopf or double Hopf
 *
 * Yu. A. Kuznetsov, Elements of Applied Bifurcation Theory (2004), chapters 8 and 10. */
#include "analysis/curves/special.h"

#include "analysis/curves/curves.h"
#include "analysis/equilibria/sliding.h"
#include "analysis/stability/memory/verdict.h"
#include "analysis/stability/roots.h"
#include "analysis/stability/rounding.h"
#include "analysis/stability/winding.h"

enum { HALVINGS = 27, MOST_PROBES = 600, FURTHER_ROOTS = 6 };

/* Another root is unstable if it lies right of this share of the frequency, or at a zero root of a
 * rate of the system. That keeps the critical root itself out of the count. */
#define MARGIN 1e-9
#define MULTIPLE_MARGIN 1e-6 /* a multiple root is known to fewer digits */
/* The count takes about as many steps to pass a root as ‖Δ⁻¹‖ times the margin. The margin grows to
 * keep that below the first of these, but not beyond the second share of a rate of the system. */
#define MOST_SENSITIVE 300
#define WIDEST_MARGIN 0.01
/* The imaginary step from which (det Δ)′ is read, relative to a rate of the system. */
#define COMPLEX_STEP 1e-9
/* A quantity passes through zero if it falls below this share of its size at a step's ends. */
#define VANISHED 1e-3
/* The parameters' share of the tangent below which its direction in the plane is rounding. */
#define STANDING 1e-6
/* A root is on the imaginary axis if it is this near, relative to its size. */
#define ON_AXIS 1e-4
/* A state is on a threshold if it is this near, relatively; and a place on the rectangle's edge. */
#define ON_THRESHOLD 1e-6
#define ON_EDGE 1e-8
/* The stable side of a neutral border is judged with the delayed terms weaker by the first share.
 * It must not be unstable at the second either, where a count may fail. */
#define SHORT_OF_NEUTRAL 1e-4
#define ALL_BUT_NEUTRAL 1e-7
/* Of the ranges: the stretch of a curve that counts as its end. */
#define TIP 2e-3

typedef struct {
  RfFooting footing;
  RfCurvePoint point;
  gboolean memory;
  int others;      /* unstable roots of the species present besides the critical one, or −1 */
  RfFace invaders; /* likewise */
  int slope;       /* the sign of (det Δ)′ at a zero root; 0 where that means nothing */
} Probe;

typedef struct {
  RfConditions conditions;
  RfBifurcationCurve curve;
  GArray *specials;
  const Probe *from, *to; /* the step being searched */
  int probes_left;
  guint omissions;
} Search;

/* Of det Δ at 0, or with `slope` of its derivative. Either is negative if an odd number of roots
 * is unstable, besides one that is 0. */
static int sign_at_zero(const RfLinearisation *block, gboolean slope) {
  double complex *matrix = g_newa(double complex, block->n * block->n);
  rf_linearisation_characteristic(block, slope * I * COMPLEX_STEP * rf_linearisation_scale(block),
                                  matrix, NULL);
  double complex determinant = rf_matrix_invert(block->n, matrix);
  double part = slope ? cimag(determinant) : creal(determinant);
  return (part > 0) - (part < 0);
}

static double sensitivity(const RfLinearisation *block, double complex root, double margin) {
  double complex *inverse = g_newa(double complex, block->n * block->n);
  double largest = 0;
  rf_linearisation_characteristic(block, root + margin, inverse, NULL);
  if (rf_matrix_invert(block->n, inverse) == 0)
    return INFINITY;
  for (int i = 0; i < block->n * block->n; i++)
    largest = MAX(largest, rf_complex_size(inverse[i]));
  return margin * largest;
}

/* Beside a root that is all but double, the count must keep further off. A real root that it then
 * passes over shows in the sign at zero. */
static int count_beside(const RfLinearisation *block, double complex root, double margin) {
  double widest = WIDEST_MARGIN * rf_linearisation_scale(block), least = margin;
  while (margin > 0 && margin < widest && sensitivity(block, root, margin) > MOST_SENSITIVE)
    margin *= 4;
  int count = rf_winding_count(block, margin);
  if (count < 0 || margin == least)
    return count;
  return count + ((count % 2 == 1) != (sign_at_zero(block, root == 0) < 0));
}

/* Without a delay the critical root is known among the eigenvalues, and needs no margin. */
static int count_in_block(const RfLinearisation *block, gboolean critical, double complex root,
                          double margin) {
  if (!block->defined)
    return RF_UNKNOWN_COUNT;
  if (block->orders)
    return rf_memory_others(block, critical, root, margin);
  if (block->n_slots > 1)
    return critical ? count_beside(block, root, margin) : rf_winding_count(block, margin);
  g_autoptr(GArray) roots = g_array_new(FALSE, FALSE, sizeof(double complex));
  if (rf_roots_of_block(block, 0, roots) > 0)
    return RF_UNKNOWN_COUNT;
  const double complex *all = (gconstpointer)roots->data;
  guint nearest = 0;
  for (guint i = 0; i < roots->len; i++)
    nearest = cabs(all[i] - root) < cabs(all[nearest] - root) ? i : nearest;
  int count = 0;
  for (guint i = 0; i < roots->len; i++) {
    gboolean unstable =
        rf_root_excess(block, all[i]) > (block->criterion->roots_are_rates ? margin : MARGIN);
    if (unstable && !(critical && i == nearest))
      count += cimag(all[i]) == 0 ? 1 : 2;
  }
  return count;
}

static void count_others(const RfConditions *conditions, const RfSetting *setting,
                         const RfLinearisation *whole, Probe *probe) {
  const RfModel *model = conditions->domain->model;
  RfFace face = conditions->absent;
  g_autoptr(RfLinearisation) present = rf_linearisation_without(whole, face);
  g_autoptr(GPtrArray) blocks = rf_linearisation_blocks(present);
  double complex root = rf_setting_root(setting, model);
  int critical = conditions->invasion ? -1 : rf_block_nearest(blocks, root);
  for (int k = 0; k < (int)blocks->len && probe->others >= 0; k++) {
    RfLinearisation *block = blocks->pdata[k];
    rf_rounding_balance(block, NULL);
    double margin = (conditions->multiple ? MULTIPLE_MARGIN : MARGIN) *
                    (setting->omega > 0 ? setting->omega : rf_linearisation_scale(block));
    int count = count_in_block(block, k == critical, root, margin);
    probe->others = count < 0 ? -1 : probe->others + count;
  }
  if (!conditions->invasion && setting->omega == 0 && !probe->memory) {
    g_autoptr(RfLinearisation) own = rf_linearisation_without(whole, ~conditions->critical);
    probe->slope = sign_at_zero(own, TRUE);
  }
  RfLosses losses = rf_model_losses(model, setting->values);
  probe->invaders = rf_linearisation_invaders(whole, face & ~conditions->critical, losses.of);
}

static RfVerdict verdict_short_of_border(const RfLinearisation *whole, double shortfall) {
  g_autoptr(RfLinearisation) weaker = rf_linearisation_without(whole, 0);
  int size = weaker->n * weaker->n;
  for (int slot = 1; slot < weaker->n_slots; slot++)
    for (int i = 0; i < size && weaker->delays[slot] > 0; i++)
      weaker->matrices[slot * size + i] *= 1 - shortfall;
  return rf_stability_verdict(weaker);
}

/* Mostly some of the roots have crossed before the line along which they gather does. */
static RfChange change_at_neutral_border(const RfLinearisation *whole) {
  RfVerdict verdict = verdict_short_of_border(whole, SHORT_OF_NEUTRAL);
  if (verdict == RF_STABLE && verdict_short_of_border(whole, ALL_BUT_NEUTRAL) == RF_UNSTABLE)
    verdict = RF_UNSTABLE;
  return verdict == RF_STABLE     ? RF_CHANGE_STABILITY
         : verdict == RF_UNSTABLE ? RF_CHANGE_NOTHING
                                  : RF_CHANGE_UNDECIDED;
}

static void examine(const RfConditions *conditions, Probe *probe) {
  const RfCurveDomain *domain = conditions->domain;
  RfSetting setting;
  rf_conditions_read(conditions, probe->footing.place, &setting);
  probe->memory = rf_setting_has_memory(&setting, domain->model);
  probe->others = probe->slope = 0;
  probe->point =
      (RfCurvePoint){{setting.values[domain->parameters[0]], setting.values[domain->parameters[1]]},
                     setting.omega > 0 ? setting.omega : NAN,
                     NAN};
  g_autoptr(RfLinearisation) whole =
      rf_linearisation_new(domain->model, setting.values, &setting.equilibrium);
  if (conditions->kind == RF_EVENT_NEUTRAL) {
    probe->point.change = change_at_neutral_border(whole);
    probe->others = probe->point.change == RF_CHANGE_NOTHING;
    probe->invaders = 0;
    return;
  }
  count_others(conditions, &setting, whole, probe);
  probe->point.change = probe->others > 0 || probe->invaders != 0 ? RF_CHANGE_NOTHING
                        : probe->others == 0 && whole->defined    ? RF_CHANGE_STABILITY
                                                                  : RF_CHANGE_UNDECIDED;
  if (setting.omega > 0 && !probe->memory && !conditions->multiple) {
    RfHopf hopf =
        rf_hopf_at(domain->model, setting.values, setting.equilibrium.state, whole, setting.omega);
    probe->point.l1 = hopf.l1;
    probe->point.criticality = hopf.criticality;
  }
}

static double speed_of(const Probe *probe) {
  return hypot(probe->footing.tangent[0], probe->footing.tangent[1]);
}

static gboolean turns_back(const Search *self, const Probe *a, const Probe *b) {
  const double *onward = self->from->footing.tangent;
  return self->conditions.kind == RF_EVENT_FOLD &&
         MAX(speed_of(self->from), speed_of(self->to)) > STANDING &&
         (rf_dot(2, onward, a->footing.tangent) > 0) != (rf_dot(2, onward, b->footing.tangent) > 0);
}

static gboolean changes_criticality(const Search *self, const Probe *a, const Probe *b) {
  return self->from->point.criticality != RF_DEGENERATE &&
         self->to->point.criticality != RF_DEGENERATE && (a->point.l1 > 0) != (b->point.l1 > 0);
}

static int change_of_count(const Probe *a, const Probe *b) {
  return a->others < 0 || b->others < 0 ? 0 : abs(a->others - b->others);
}

static gboolean differ(const Search *self, const Probe *a, const Probe *b) {
  return turns_back(self, a, b) || changes_criticality(self, a, b) || a->slope * b->slope < 0 ||
         change_of_count(a, b) > 0 || a->invaders != b->invaders;
}

/* The frequency of a pair on the axis besides the curve's own. NaN if the roots show none. */
static double other_frequency(const Search *self, const RfSetting *setting, int unstable) {
  g_autoptr(RfLinearisation) whole =
      rf_linearisation_new(self->conditions.domain->model, setting->values, &setting->equilibrium);
  g_autoptr(RfLinearisation) present = rf_linearisation_without(whole, self->curve.face);
  g_auto(RfStability) stability = rf_stability_new(present, unstable + FURTHER_ROOTS);
  double nearest = ON_AXIS, omega = NAN;
  for (guint i = 0; i < stability.roots->len; i++) {
    double complex root = g_array_index(stability.roots, double complex, i);
    if (fabs(cimag(root) - setting->omega) > ON_THRESHOLD * cimag(root) && cimag(root) > 0 &&
        fabs(creal(root)) < nearest * cimag(root)) {
      nearest = fabs(creal(root)) / cimag(root);
      omega = cimag(root);
    }
  }
  return omega;
}

static void add_special(Search *self, RfSpecialKind kind, const Probe *a, const Probe *b) {
  RfSetting setting;
  rf_conditions_read(&self->conditions, b->footing.place, &setting);
  RfSpecialPoint special = {kind,
                            {b->point.values[0], b->point.values[1]},
                            .omegas = {b->point.omega, NAN},
                            a->point.change == RF_CHANGE_STABILITY ? a->point.change
                                                                   : b->point.change};
  rf_vector_copy(self->conditions.domain->model->n_states, special.state,
                 setting.equilibrium.state);
  if (kind == RF_SPECIAL_DOUBLE_HOPF || (kind == RF_SPECIAL_ZERO_HOPF && setting.omega == 0)) {
    double other = other_frequency(self, &setting, MAX(a->others, b->others));
    /* Two real roots have crossed at once, or the roots are out of reach. */
    if (isnan(other)) {
      self->omissions |= RF_OMISSION_UNCOUNTED;
      return;
    }
    special.omegas[0] = MAX(other, setting.omega);
    special.omegas[1] = setting.omega > 0 ? MIN(other, setting.omega) : NAN;
  }
  g_array_append_val(self->specials, special);
}

static gboolean is_at_a_border(const Search *self, const Probe *probe) {
  const double *place = probe->footing.place;
  RfSetting setting;
  rf_conditions_read(&self->conditions, place, &setting);
  const double *state = setting.equilibrium.state;
  return MIN(place[0], place[1]) < ON_EDGE || MAX(place[0], place[1]) > 1 - ON_EDGE ||
         rf_threshold_near(self->conditions.domain->model, setting.values, state, state,
                           ON_THRESHOLD, FALSE) >= 0;
}

/* The two probes are as near as can be. */
static void name_change(Search *self, const Probe *a, const Probe *b) {
  const Probe *from = self->from, *to = self->to;
  if (is_at_a_border(self, b))
    return;
  if (turns_back(self, a, b) && speed_of(b) < VANISHED * MAX(speed_of(from), speed_of(to)))
    add_special(self, RF_SPECIAL_CUSP, a, b);
  if (a->memory || b->memory)
    return;
  if (a->slope * b->slope < 0)
    add_special(self, RF_SPECIAL_BOGDANOV_TAKENS, a, b);
  if (changes_criticality(self, a, b) &&
      MAX(fabs(a->point.l1), fabs(b->point.l1)) <
          VANISHED * MAX(fabs(from->point.l1), fabs(to->point.l1)))
    add_special(self, RF_SPECIAL_GENERALISED_HOPF, a, b);
  int change = change_of_count(a, b);
  gboolean hopf = self->conditions.kind == RF_EVENT_HOPF;
  if (hopf && (change % 2 == 1 || a->invaders != b->invaders))
    add_special(self, RF_SPECIAL_ZERO_HOPF, a, b);
  if (change >= 2)
    add_special(self, hopf ? RF_SPECIAL_DOUBLE_HOPF : RF_SPECIAL_ZERO_HOPF, a, b);
}

static void add_point(Search *self, const Probe *probe) {
  RfSetting setting;
  rf_conditions_read(&self->conditions, probe->footing.place, &setting);
  g_array_append_val(self->curve.points, probe->point);
  g_array_append_vals(self->curve.states, setting.equilibrium.state,
                      self->conditions.domain->model->n_states);
}

static void bisect(Search *self, const Probe *a, const Probe *b, int halvings) {
  if (!differ(self, a, b))
    return;
  if (self->probes_left-- <= 0) {
    self->omissions |= RF_OMISSION_UNCOUNTED;
    return;
  }
  Probe middle;
  /* The corrector fails only very near a point where two curves of solutions cross. */
  if (halvings < HALVINGS &&
      rf_trace_halve(&self->conditions, &a->footing, &b->footing, &middle.footing)) {
    examine(&self->conditions, &middle);
    /* The count fails on a root that has all but reached its line, and else for want of time. */
    if (middle.others < 0 && a->others >= 0) {
      self->omissions |= halvings < HALVINGS / 2 ? RF_OMISSION_UNCOUNTED : 0;
      middle.others = a->others;
      middle.point.change = a->point.change;
    }
    bisect(self, a, &middle, halvings + 1);
    bisect(self, &middle, b, halvings + 1);
    return;
  }
  name_change(self, a, b);
  if (b == self->to)
    return;
  /* At a zero of L₁ the stretch that follows still has a criticality. */
  middle = *b;
  if (changes_criticality(self, a, b))
    middle.point.criticality = self->to->point.criticality;
  add_point(self, &middle);
}

/* With memory, Hopf curves and the neutral border merge as a delay vanishes, and rounding hides
 * which comes first. So such an end goes by the stretch that leads to it. */
static void settle_tip(const RfCurveDomain *domain, RfBifurcationCurve *curve, int end) {
  RfCurvePoint *points = (gpointer)curve->points->data;
  int count = (int)curve->points->len, tip = end ? count - 1 : 0, inwards = end ? -1 : 1,
      inner = tip;
  for (double away = 0; away < TIP && inner + inwards >= 0 && inner + inwards < count;) {
    inner += inwards;
    for (int k = 0; k < 2; k++)
      away = MAX(away, fabs(points[inner].values[k] - points[tip].values[k]) /
                           (domain->high[k] - domain->low[k]));
  }
  for (int i = tip; i != inner; i += inwards)
    points[i].change = points[inner].change;
}

RfBifurcationCurve rf_trace_describe(const RfTrace *trace, GArray *specials, guint *omissions) {
  const RfConditions *conditions = &trace->conditions;
  Search self = {*conditions,
                 {conditions->kind,
                  conditions->absent,
                  g_array_new(FALSE, FALSE, sizeof(RfCurvePoint)),
                  g_array_new(FALSE, FALSE, sizeof(double)),
                  {trace->ends[0], trace->ends[1]}},
                 specials};
  Probe probes[2];
  for (guint i = 0;
       i < rf_trace_length(trace) && !g_cancellable_is_cancelled(conditions->domain->cancellable);
       i++) {
    Probe *here = &probes[i % 2], *before = &probes[1 - i % 2];
    const double *row = rf_trace_place(trace, i);
    rf_vector_copy(conditions->size, here->footing.place, row);
    rf_vector_copy(conditions->size, here->footing.tangent, row + conditions->size);
    examine(conditions, here);
    self.from = before;
    self.to = here;
    self.probes_left = MOST_PROBES;
    if (i > 0 && differ(&self, before, here)) {
      rf_conditions_adapt(&self.conditions, before->footing.place, before->footing.tangent);
      bisect(&self, before, here, 0);
    }
    add_point(&self, here);
    if (here->others < 0 && speed_of(here) > VANISHED && !is_at_a_border(&self, here))
      self.omissions |= RF_OMISSION_UNCOUNTED;
    if (here->memory || conditions->multiple)
      self.omissions |= here->memory ? RF_OMISSION_MEMORY : RF_OMISSION_MULTIPLE;
  }
  for (int end = 0; end < 2 && (self.omissions & RF_OMISSION_MEMORY); end++)
    if (conditions->kind == RF_EVENT_NEUTRAL ||
        (conditions->kind == RF_EVENT_HOPF && trace->ends[end] == RF_CURVE_END_UNBOUNDED))
      settle_tip(conditions->domain, &self.curve, end);
  *omissions |= self.omissions;
  return self.curve;
}
