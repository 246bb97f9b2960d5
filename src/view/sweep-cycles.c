#include "view/sweep-cycles.h"

#include "view/parts/cycles.h"
#include "view/words/cycles.h"

#include <float.h>
#include <glib/gi18n.h>

enum { DIGITS = 4, MOST_STOPS_TOLD = 2 };
/* With more events than this, the marks of the doubled branches would bury the diagram. */
enum { MOST_MARKS = 12 };

/* A run lies on a branch if its period and extremes are between those of two neighbouring points,
 * or beside them by no more than this share of the period and of the swing. */
#define ON_BRANCH 0.02
/* A branch that has no proper end widens the axis by at most so many of its spans. So does any on a
 * logarithmic axis, where a population near a loop falls without limit. */
#define REACH 1.0
/* Towards a loop the period has no bound. The axis holds this multiple of the branch's shortest. */
#define LONGEST_PERIOD 4.0
/* The pointer is at a branch's end within this share of the parameter's range. */
#define AT_END 0.01

static const RfCycleBranch *branch_at(const RfCycles *cycles, guint index) {
  return &g_array_index(cycles->branches, RfCycleBranch, index);
}

static const RfCycle *cycle_at(const RfCycleBranch *branch, guint index) {
  return rf_cycle_branch_point(branch, index)->cycle;
}

/* The cycle at the first or the last end if the branch stops short there, and else NULL. */
static const RfCycle *stop_of(const RfCycleBranch *branch, gboolean last) {
  return (last ? branch->end : branch->begin) >= RF_BRANCH_FAMILY && branch->points->len > 0
             ? cycle_at(branch, last ? branch->points->len - 1 : 0)
             : NULL;
}

/* The sides of a cycle are its least and its greatest value, or else its samples. */
static double height_of(const RfCycle *cycle, RfHeight shown, int side) {
  if (shown.state == RF_PERIOD)
    return cycle->period;
  double height = shown.sampled ? rf_cycle_sample(cycle, shown.state, side)
                                : (side ? cycle->high : cycle->low)[shown.state];
  /* A population that has underflowed still has a place on a logarithmic axis. */
  return height == 0 && cycle->high[shown.state] > 0 ? DBL_MIN : height;
}

static int count_sides(const RfCycle *cycle, RfHeight shown) {
  return shown.state == RF_PERIOD ? 1 : shown.sampled ? rf_cycle_forcings(cycle) : 2;
}

static int count_branch_sides(const RfCycleBranch *branch, RfHeight shown) {
  return branch->points->len > 0 ? count_sides(cycle_at(branch, branch->points->len / 2), shown)
                                 : 0;
}

static gboolean is_endless(RfBranchEnd end) {
  return end == RF_BRANCH_HOMOCLINIC || end == RF_BRANCH_HETEROCLINIC ||
         end == RF_BRANCH_LONG_PERIOD || end == RF_BRANCH_GROWING;
}

static void extend_to_periods(RfScale *extent, const RfCycleBranch *branch) {
  RfScale own = {INFINITY, -INFINITY};
  for (guint i = 0; i < branch->points->len; i++)
    rf_extent_add(&own, cycle_at(branch, i)->period);
  if (is_endless(branch->begin) || is_endless(branch->end))
    own.high = MIN(own.high, LONGEST_PERIOD * own.low);
  rf_extent_add(extent, own.low);
  rf_extent_add(extent, own.high);
}

void rf_sweep_extend_to_cycles(RfScale *extent, const RfCycles *cycles, RfHeight shown) {
  RfScale before = *extent;
  for (guint b = 0; b < cycles->branches->len; b++) {
    const RfCycleBranch *branch = branch_at(cycles, b);
    if (shown.state == RF_PERIOD) {
      extend_to_periods(extent, branch);
      continue;
    }
    gboolean bounded = rf_scale_is_usable(before) &&
                       (before.log || stop_of(branch, FALSE) || stop_of(branch, TRUE));
    int sides = count_branch_sides(branch, shown);
    for (int i = 0; i < sides * (int)branch->points->len; i++) {
      double height = height_of(cycle_at(branch, i / sides), shown, i % sides);
      if (height != DBL_MIN &&
          (!bounded || fabs(rf_scale_fraction(before, height) - 0.5) <= 0.5 + REACH))
        rf_extent_add(extent, height);
    }
  }
}

static gboolean is_between(double value, double a, double b, double slack) {
  return value >= MIN(a, b) - slack && value <= MAX(a, b) + slack;
}

gboolean rf_sweep_is_on_branch(const RfCycles *cycles, const RfSweepPoint *point, int state) {
  const RfFate *fate = &point->fate;
  double swing = fate->high[state] - fate->low[state];
  double slack = ON_BRANCH * MAX(swing, ON_BRANCH * fabs(fate->high[state]));
  for (guint k = 0; k < cycles->branches->len; k++) {
    const RfCycleBranch *branch = branch_at(cycles, k);
    for (guint i = 0; i + 1 < branch->points->len; i++) {
      const RfCycle *a = cycle_at(branch, i), *b = cycle_at(branch, i + 1);
      if (rf_cycle_branch_point(branch, i)->verdict == RF_STABLE &&
          is_between(point->value, a->value, b->value, 0) &&
          is_between(fate->period, a->period, b->period, ON_BRANCH * fate->period) &&
          is_between(fate->low[state], a->low[state], b->low[state], slack) &&
          is_between(fate->high[state], a->high[state], b->high[state], slack))
        return TRUE;
    }
  }
  return FALSE;
}

/* The last point of the stretch that begins at `first` and has one verdict. */
static guint end_of_stretch(const RfCycleBranch *branch, guint first) {
  guint last = first + 1;
  while (last + 1 < branch->points->len && rf_cycle_branch_point(branch, last)->verdict ==
                                               rf_cycle_branch_point(branch, first)->verdict)
    last++;
  return last;
}

/* The greatest values run backwards, and so close a ring with the least. */
static void add_side(RfLayer *layer, const RfCycleBranch *branch, guint first, guint last,
                     RfHeight shown, int side) {
  for (guint i = first; i <= last; i++) {
    const RfCycle *cycle = cycle_at(branch, side ? first + last - i : i);
    rf_layer_add(layer, cycle->value, height_of(cycle, shown, side));
  }
}

void rf_sweep_shade_cycles(RfViewBuilder *self, const RfCycles *cycles, int state, gboolean chaos) {
  for (guint b = 0; b < cycles->branches->len; b++) {
    const RfCycleBranch *branch = branch_at(cycles, b);
    for (guint first = 0, last = 0; first + 1 < branch->points->len; first = last) {
      last = end_of_stretch(branch, first);
      gboolean at_hopf = (first == 0 && branch->begin == RF_BRANCH_HOPF) ||
                         (last + 1 == branch->points->len && branch->end == RF_BRANCH_HOPF);
      if (rf_cycle_branch_point(branch, first)->verdict != RF_STABLE || (chaos && !at_hopf))
        continue;
      RfLayer *fill = rf_figure_add(
          self->figure, (RfLayer){RF_LAYER_FILL, RF_ROLE_CYCLES, RF_INK_BLUE, .fade = 0.88}, NULL);
      add_side(fill, branch, first, last, (RfHeight){state}, 0);
      add_side(fill, branch, first, last, (RfHeight){state}, 1);
      g_array_append_val(fill->points, RF_GAP);
    }
  }
}

void rf_sweep_add_cycles(RfViewBuilder *self, const RfCycles *cycles, RfHeight shown) {
  RfLayer *layers[3];
  for (RfVerdict verdict = 0; verdict < 3; verdict++)
    layers[verdict] = rf_cycles_add_layer(self, verdict, RF_INK_BLUE, RF_INK_ORANGE, 1.1);
  RfLayer *stops = rf_figure_add(
      self->figure,
      (RfLayer){RF_LAYER_MARKS, RF_ROLE_CYCLES, RF_INK_TEXT, .mark = RF_MARK_CROSS, .weight = 0.7},
      _("not followed further"));
  for (guint b = 0; b < cycles->branches->len; b++) {
    const RfCycleBranch *branch = branch_at(cycles, b);
    for (int side = 0; side < count_branch_sides(branch, shown); side++) {
      for (guint first = 0, last = 0; first + 1 < branch->points->len; first = last) {
        RfLayer *layer = layers[rf_cycle_branch_point(branch, first)->verdict];
        last = end_of_stretch(branch, first);
        add_side(layer, branch, first, last, shown, side);
        g_array_append_val(layer->points, RF_GAP);
      }
      for (int last = 0; last < 2; last++) {
        const RfCycle *stop = stop_of(branch, last);
        if (stop)
          rf_layer_add(stops, stop->value, height_of(stop, shown, side));
      }
    }
  }
}

int rf_sweep_count_cycle_events(const RfCycles *cycles) {
  int count = 0;
  for (guint i = 0; i < cycles->events->len; i++)
    count += g_array_index(cycles->events, RfCycleEvent, i).kind != RF_CYCLE_HOPF;
  return count;
}

void rf_sweep_add_cycle_events(RfViewBuilder *self, const RfCycles *cycles, RfHeight shown,
                               gboolean few) {
  static const RfMark marks[] = {[RF_CYCLE_HOPF] = RF_MARK_DISC,
                                 [RF_CYCLE_FOLD] = RF_MARK_TRIANGLE,
                                 [RF_CYCLE_DOUBLING] = RF_MARK_HOLLOW_DIAMOND,
                                 [RF_CYCLE_TORUS] = RF_MARK_TARGET,
                                 [RF_CYCLE_BRANCH_POINT] = RF_MARK_DIAMOND,
                                 [RF_CYCLE_HOMOCLINIC] = RF_MARK_SQUARE,
                                 [RF_CYCLE_HETEROCLINIC] = RF_MARK_HALF_DISC};
  gboolean crowded = rf_sweep_count_cycle_events(cycles) > MOST_MARKS;
  for (guint i = 0; i < cycles->events->len; i++) {
    const RfCycleEvent *event = &g_array_index(cycles->events, RfCycleEvent, i);
    /* A preview may have an event before it has its branch. */
    gboolean doubled = (guint)event->branch < cycles->branches->len &&
                       branch_at(cycles, event->branch)->doublings > 0;
    if ((event->kind == RF_CYCLE_HOPF && shown.state != RF_PERIOD) || (crowded && doubled))
      continue;
    g_autofree char *name = g_markup_escape_text(rf_cycle_event_name(event->kind), -1);
    g_autofree char *label =
        g_strconcat(name, few ? ", " : NULL, RF_NUMBER(event->value, DIGITS), NULL);
    RfLayer look = {RF_LAYER_MARKS,
                    RF_ROLE_EVENTS,
                    event->kind == RF_CYCLE_HOPF ? RF_INK_RED : RF_INK_PURPLE,
                    .mark = marks[event->kind],
                    .weight = few ? 0.9 : 0.65,
                    .direct = few};
    /* A loop's period is infinite, so it has a value and no height. */
    if (event->saddles)
      rf_view_add_upright(self,
                          (RfLayer){.role = RF_ROLE_EVENTS,
                                    .ink = look.ink,
                                    .dash = RF_DOTTED,
                                    .weight = 0.7,
                                    .direct = few},
                          shown.state == RF_PERIOD ? label : NULL, event->value);
    int sides = event->saddles && shown.state == RF_PERIOD ? 0 : count_sides(event->cycle, shown);
    for (int side = sides - 1; side >= 0; side--)
      rf_layer_add(rf_figure_add(self->figure, look, side == sides - 1 ? label : NULL),
                   event->value, height_of(event->cycle, shown, side));
  }
}

static char *describe_stop(const RfCycleBranch *branch, gboolean last) {
  return g_markup_escape_text(rf_branch_end_describe(last ? branch->end : branch->begin), -1);
}

void rf_sweep_add_cycle_notes(GPtrArray *notes, const RfCycles *cycles) {
  int stops = 0;
  for (guint i = 0; i < 2 * cycles->branches->len; i++) {
    const RfCycle *stop = stop_of(branch_at(cycles, i / 2), i % 2 == 1);
    if (!stop || ++stops > MOST_STOPS_TOLD)
      continue;
    g_autofree char *place =
        rf_quantity_equation(&cycles->model->parameters[cycles->vary.index], stop->value, DIGITS);
    g_ptr_array_add(notes, g_strdup_printf(_("A branch of cycles stops short at %s."), place));
    g_ptr_array_add(notes, describe_stop(branch_at(cycles, i / 2), i % 2 == 1));
  }
  /* The diagram tells of its own equilibria, and a figure needs no point at any one value. */
  guint told = RF_CYCLES_GAP_EQUILIBRIA | RF_CYCLES_GAP_UNFINISHED | RF_CYCLES_GAP_GRID;
  g_ptr_array_extend_and_steal(notes, rf_notes_on_cycle_gaps(cycles->gaps & ~told));
}

static gboolean read_stop(GString *markup, const RfCycles *cycles, double value) {
  for (guint i = 0; i < 2 * cycles->branches->len; i++) {
    const RfCycle *stop = stop_of(branch_at(cycles, i / 2), i % 2 == 1);
    if (stop && fabs(stop->value - value) <= AT_END * fabs(cycles->vary.to - cycles->vary.from)) {
      g_autofree char *reason = describe_stop(branch_at(cycles, i / 2), i % 2 == 1);
      g_string_append_printf(markup, "   %s", reason);
      return TRUE;
    }
  }
  return FALSE;
}

void rf_sweep_read_cycles(GString *markup, const RfCycles *cycles, RfHeight shown, RfPoint at) {
  double nearest = INFINITY, period = 0;
  RfVerdict verdict = RF_UNDECIDED;
  if (read_stop(markup, cycles, at.x))
    return;
  for (guint k = 0; k < cycles->branches->len; k++) {
    const RfCycleBranch *branch = branch_at(cycles, k);
    for (guint i = 0; i + 1 < branch->points->len; i++) {
      const RfCycle *a = cycle_at(branch, i), *b = cycle_at(branch, i + 1);
      double share = (at.x - a->value) / (b->value - a->value);
      for (int side = 0; side < count_branch_sides(branch, shown) && share >= 0 && share <= 1;
           side++) {
        double distance = fabs((1 - share) * height_of(a, shown, side) +
                               share * height_of(b, shown, side) - at.y);
        if (distance < nearest) {
          nearest = distance;
          period = (1 - share) * a->period + share * b->period;
          verdict = rf_cycle_branch_point(branch, i)->verdict;
        }
      }
    }
  }
  if (isinf(nearest))
    return;
  g_string_append(markup, "   ");
  /* Translators: in a readout: "stable cycle" or the like, and a number. */
  g_string_append_printf(markup, _("%s, period about %s"), rf_cycle_name(verdict),
                         RF_NUMBER(period, 3));
}
