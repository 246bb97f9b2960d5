/* Where the coefficients change with the parameter, they are frozen at each sample of it. The
 * frozen system has its frequencies ω and phases θ, and a true crossing is where (ω lag − θ)/2π is
 * a whole number. That function changes slowly however long the delay is, and also tells how many
 * roots are unstable. Each stretch between samples is halved until those functions are all but
 * straight on it; Newton's method then locates the crossings, and they must account for the change
 * in the count. Direct counts check the result.
 *
 * E. Beretta and Y. Kuang, SIAM J. Math. Anal. 33 (2002) 1144–1165. */
#include "analysis/stability/critical-parts.h"
#include "analysis/stability/rounding.h"
#include "analysis/stability/stability.h"
#include "solve/scalar.h"

/* Halvings of a stretch between stations: to close in on the birth of a frequency, and at most. */
enum { BIRTH_HALVINGS = 4, MOST_HALVINGS = 40 };
enum { MOST_CHECKS = 6 };

/* Multiplications that one block may take, and what a sample takes beside its frequencies. */
#define MOST_WORK 4e6
#define SAMPLE_WORK 1500
/* The same frequency at two samples differs by less than this share, and this many radians. */
#define FREQUENCY_CHANGE 0.5
#define PHASE_CHANGE 0.8
/* An offset may change by this many radians of the highest frequency in one stretch. */
#define OFFSET_CHANGE 1.0
/* No frequency is born between two samples whose every |μ| is below exp(−this). */
#define CALM_CLEARANCE 0.7
/* Near its birth a frequency is tried if it is within this many turns of a crossing. */
#define NEAR_TURNS 0.25
/* Two roots or crossings within this share of each other are the same. */
#define SAME_ROOT 1e-8
/* A sample with a root on the axis moves by this share of its stretch. */
#define NUDGE 1e-5
/* Rates below this, relative to 1/lag, are about to underflow. */
#define FADED 1e-60
/* A check is left out where the highest frequency has made this many radians over the lag. */
#define LONGEST_CHECK 500

typedef struct {
  double value, lag;
  RfLinearisation *block; /* with the offsets as its delays */
  RfFrequencies frequencies;
  int base;
  double top;   /* the highest frequency that a root can have */
  double count; /* of unstable roots */
} Sample;

typedef struct {
  RfBlockResult *result;
  RfTrack track;
  const RfLags *lags;
  int most;
  double work, checked_count, stable_from;
  int checks[2];
} Search;

static void clear_sample(Sample *self) {
  g_clear_pointer(&self->block, g_free);
  rf_frequencies_clear(&self->frequencies);
}
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Sample, clear_sample)

static const RfFrequency *frequency_of(const Sample *sample, guint index) {
  return &g_array_index(sample->frequencies.found, RfFrequency, index);
}

/* `like` may lend its frequencies. Any failure is in the frequencies' doubt. */
static Sample try_sample(Search *self, double value, const Sample *like) {
  Sample sample = {value, .block = rf_track_block(&self->track, value),
                   .frequencies.doubt = RF_DOUBT_LOST};
  RfLinearisation *block = sample.block;
  if (!block)
    return sample;
  rf_rounding_balance(block, NULL);
  sample.lag = rf_lags_take(self->lags, block);
  self->work += SAMPLE_WORK;
  if (sample.lag > 0 && rf_linearisation_scale(block) * sample.lag < FADED) {
    sample.frequencies.doubt = RF_DOUBT_SEARCH_LIMIT;
    return sample;
  }
  if (like && memcmp(block->delays, like->block->delays, sizeof(double) * block->n_slots) == 0 &&
      memcmp(block->matrices, like->block->matrices,
             sizeof(double) * block->n_slots * block->n * block->n) == 0) {
    sample.frequencies = like->frequencies;
    g_array_ref(sample.frequencies.found);
    sample.base = like->base;
    sample.top = like->top;
  } else {
    sample.frequencies = rf_frequencies_new(block, self->lags);
    sample.top = self->lags->rate == 0 ? 0
                 : block->orders       ? sample.frequencies.top
                                       : rf_linearisation_frequency_bound(block, 0, 1);
    rf_frequencies_base(&sample.frequencies, block, self->lags, &sample.base);
    self->work += sample.frequencies.work;
  }
  sample.count = sample.base + rf_frequencies_gain(&sample.frequencies, sample.lag);
  if (sample.count < 0 && !sample.frequencies.doubt)
    sample.frequencies.doubt = RF_DOUBT_DISAGREEMENT;
  return sample;
}

static Sample take_sample(Search *self, double value, double towards, const Sample *like) {
  Sample sample = try_sample(self, value, like);
  if (!sample.frequencies.doubt)
    return sample;
  clear_sample(&sample);
  return try_sample(self, value + NUDGE * (towards - value), like);
}

static gboolean give_up(Search *self, double value, RfDoubt doubt) {
  self->result->known_to = value;
  self->result->doubt = doubt;
  if (!self->result->unlisted) {
    self->result->listed_to = value;
    self->result->unlisted = doubt;
  }
  return FALSE;
}

/* Adds the crossing that the guess leads to, unless it is known. Returns the roots it gains. */
static int try_guess(Search *self, GArray *found, RfInterval within, double value, double omega,
                     int multiplicity) {
  RfCrossing crossing = {value, .hopf.omega = omega, .multiplicity = multiplicity};
  self->work += 4 * SAMPLE_WORK;
  if (!rf_track_locate(&self->track, &crossing, within))
    return 0;
  for (guint i = 0; i < found->len; i++) {
    const RfCrossing *known = &g_array_index(found, RfCrossing, i);
    if (fabs(known->value - crossing.value) <= SAME_ROOT * fabs(crossing.value) &&
        fabs(known->hopf.omega - crossing.hopf.omega) <= SAME_ROOT * crossing.hopf.omega)
      return 0;
  }
  g_array_append_val(found, crossing);
  return (omega == 0 ? 1 : 2) * multiplicity * crossing.direction;
}

/* The frequency of `sample` that continues this one, with its phase unwound to match. */
static gboolean find_sequel(const Sample *sample, const RfFrequency *frequency,
                            RfFrequency *sequel) {
  double nearest = 1;
  for (guint i = 0; i < sample->frequencies.found->len; i++) {
    const RfFrequency *other = frequency_of(sample, i);
    double turn = remainder(other->phase - frequency->phase, 2 * G_PI);
    double distance = fabs(other->omega - frequency->omega) / MAX(other->omega, frequency->omega) /
                          FREQUENCY_CHANGE +
                      fabs(turn) / PHASE_CHANGE;
    if (distance < nearest && other->direction == frequency->direction &&
        other->multiplicity == frequency->multiplicity) {
      nearest = distance;
      *sequel = *other;
      sequel->phase = frequency->phase + turn;
    }
  }
  return nearest < 1;
}

/* What three equally spaced samples show of the stretch that they span. */
typedef struct {
  gboolean has_birth; /* some frequency does not go on through all three, or one may lie between */
  gboolean is_bent;   /* a crossing may hide between the samples */
  gboolean is_busy;   /* a frequency has several crossings */
  double fewest;      /* about the fewest unstable roots anywhere on it */
} Shape;

static Shape inspect(const Sample *a, const Sample *middle, const Sample *b) {
  guint count = middle->frequencies.found->len;
  const double clear[] = {a->frequencies.clearance, middle->frequencies.clearance,
                          b->frequencies.clearance};
  Shape shape = {a->frequencies.found->len != count || b->frequencies.found->len != count,
                 .fewest = MIN(middle->count, MIN(a->count, b->count))};
  shape.has_birth |=
      count == 0 && MIN(clear[1], MIN(clear[0], clear[2])) < (clear[0] + clear[2]) / 2 - clear[1];
  double fewest = middle->count;
  for (guint i = 0; i < count; i++) {
    const RfFrequency *frequency = frequency_of(middle, i);
    RfFrequency before, after;
    if (!find_sequel(a, frequency, &before) || !find_sequel(b, frequency, &after)) {
      shape.has_birth = TRUE;
      continue;
    }
    double first = rf_frequency_turns(&before, a->lag), last = rf_frequency_turns(&after, b->lag);
    double turns = rf_frequency_turns(frequency, middle->lag);
    double bend = fabs(turns - (first + last) / 2);
    double low = MIN(turns, MIN(first, last)) - bend, high = MAX(turns, MAX(first, last)) + bend;
    shape.is_bent |= floor(low) != floor(high) && fabs(last - first) < 6 * bend;
    shape.is_busy |= fabs(last - first) > 2;
    fewest -= 2 * frequency->multiplicity *
              fabs(floor(frequency->direction > 0 ? low : high) - floor(turns));
  }
  shape.fewest = MIN(shape.fewest, fewest);
  return shape;
}

/* Guesses from the frequencies of `from`. Those that go on to `to` are tried upwards only. */
static int try_frequencies(Search *self, GArray *found, const Sample *from, const Sample *to) {
  RfInterval within = {MIN(from->value, to->value), MAX(from->value, to->value)};
  int gain = 0;
  for (guint i = 0; i < from->frequencies.found->len; i++) {
    const RfFrequency *frequency = frequency_of(from, i);
    double first = rf_frequency_turns(frequency, from->lag);
    RfFrequency sequel;
    if (!find_sequel(to, frequency, &sequel)) {
      if (fabs(remainder(first, 1)) < NEAR_TURNS && frequency->omega * from->lag > NEAR_TURNS)
        gain +=
            try_guess(self, found, within, from->value, frequency->omega, frequency->multiplicity);
      continue;
    }
    double last = rf_frequency_turns(&sequel, to->lag), lowest = floor(MIN(first, last)) + 1;
    for (int k = 0; from->value < to->value && k < 3 && lowest + k <= MAX(first, last); k++) {
      double share = (lowest + k - first) / (last - first);
      gain += try_guess(self, found, within, from->value + share * (to->value - from->value),
                        frequency->omega + share * (sequel.omega - frequency->omega),
                        frequency->multiplicity);
    }
  }
  return gain;
}

/* For roots that cross by the coefficients alone: the unstable one nearest to the axis. */
static int try_nearest_root(Search *self, GArray *found, const Sample *sample, RfInterval within) {
  g_autoptr(RfLinearisation) block = rf_track_block(&self->track, sample->value);
  g_auto(RfStability) stability = rf_stability_new(block, 1);
  double complex nearest = -1;
  int multiplicity = 0;
  for (guint i = 0; i < stability.roots->len; i++) {
    double complex root = g_array_index(stability.roots, double complex, i);
    if (creal(root) < 0)
      break;
    multiplicity = cabs(root - nearest) < SAME_ROOT * cabs(root) ? multiplicity + 1 : 1;
    nearest = root;
  }
  return multiplicity ? try_guess(self, found, within, sample->value, cimag(nearest), multiplicity)
                      : 0;
}

/* Appends the crossings between two samples. FALSE unless they account for the counts. */
static gboolean explain(Search *self, GArray *found, const Sample *a, const Sample *b) {
  RfInterval within = {a->value, b->value};
  double missing = b->count - a->count;
  missing -= try_frequencies(self, found, a, b);
  missing -= try_frequencies(self, found, b, a);
  if (missing != 0 && (fmod(missing, 2) != 0 || a->base != b->base))
    missing -= try_guess(self, found, within, (a->value + b->value) / 2, 0,
                         (int)MIN(fabs(missing), a->block->n));
  if (missing != 0 && self->lags->rate == 0)
    missing -= try_nearest_root(self, found, missing > 0 ? b : a, within);
  return missing == 0;
}

static int compare_values(gconstpointer first, gconstpointer second) {
  return rf_scalar_compare(&((const RfCrossing *)first)->value,
                           &((const RfCrossing *)second)->value);
}

static void end_stable(Search *self, double value) {
  if (value - self->stable_from > RF_SAME_VALUE * fabs(self->stable_from))
    g_array_append_val(self->result->stable, ((RfInterval){self->stable_from, value}));
  self->stable_from = NAN;
}

static void record(Search *self, GArray *found, double count) {
  g_array_sort(found, compare_values);
  for (guint i = 0; i < found->len; i++) {
    const RfCrossing *crossing = &g_array_index(found, RfCrossing, i);
    count += (crossing->hopf.omega == 0 ? 1 : 2) * crossing->multiplicity * crossing->direction;
    if (count == 0)
      self->stable_from = crossing->value;
    else
      end_stable(self, crossing->value);
  }
  g_array_append_vals(self->result->crossings, found->data, found->len);
}

/* Counts directly at the present value, and after each of the first changes of the count. */
static gboolean check(Search *self, const Sample *sample) {
  gboolean is_due =
      sample->value == self->track.course->values[self->track.course->parameter] ||
      (sample->count != self->checked_count && self->checks[sample->count == 0]++ < MOST_CHECKS);
  self->checked_count = sample->count;
  if (!is_due || sample->lag == 0 || sample->top * sample->lag > LONGEST_CHECK)
    return TRUE;
  g_autoptr(RfLinearisation) block = rf_track_block(&self->track, sample->value);
  int count = rf_stability_sure_count(block);
  if (count < 0 || count == sample->count || (count > 0 && sample->frequencies.hopeless))
    return TRUE;
  self->result->unlisted = RF_DOUBT_NONE;
  return give_up(self, self->track.course->range.low, RF_DOUBT_DISAGREEMENT);
}

static gboolean offsets_change_much(const Sample *a, const Sample *b) {
  for (int slot = 1; slot < a->block->n_slots; slot++)
    if (fabs(a->block->delays[slot] - b->block->delays[slot]) * MAX(a->top, b->top) > OFFSET_CHANGE)
      return TRUE;
  return FALSE;
}

/* Whether no frequency is near, and the count stays. A block with several variables and no growing
 * delay can oscillate all the same. */
static gboolean is_calm(const Sample *a, const Sample *b) {
  return a->count == b->count && (a->top > 0 || a->block->n == 1) &&
         MIN(a->frequencies.clearance, b->frequencies.clearance) > CALM_CLEARANCE &&
         !offsets_change_much(a, b);
}

/* Whether a stretch that stays unstable is passed over, because the list is full. */
static gboolean passes_over(Search *self, double from, double fewest) {
  RfBlockResult *result = self->result;
  if (fewest <= 0 ||
      !(result->unlisted || (int)result->crossings->len >= self->most || fewest > 2 * self->most))
    return FALSE;
  result->listed_to = result->unlisted ? result->listed_to : from;
  result->unlisted = RF_DOUBT_SEARCH_LIMIT;
  return TRUE;
}

/* With memory, stability can end without a crossing: where the share of the rates that acts at once
 * becomes unstable by itself. */
static gboolean pass_hopeless(Search *self, const Sample *a, const Sample *b) {
  RfBlockResult *result = self->result;
  result->listed_to = result->unlisted ? result->listed_to : a->value;
  result->unlisted = result->unlisted ? result->unlisted : RF_DOUBT_NEUTRAL;
  end_stable(self, a->value);
  self->stable_from = b->count == 0 ? b->value : NAN;
  return check(self, b);
}

static gboolean search_stretch(Search *self, const Sample *a, const Sample *b, int halvings) {
  int hopeless = a->frequencies.hopeless + b->frequencies.hopeless;
  if (hopeless == 2 || (hopeless == 1 && b->value - a->value < SAME_ROOT * fabs(b->value)))
    return pass_hopeless(self, a, b);
  if (self->work > MOST_WORK * MAX(1, self->most / 32))
    return give_up(self, a->value, RF_DOUBT_SEARCH_LIMIT);
  if (is_calm(a, b))
    return check(self, b);
  g_auto(Sample) middle = take_sample(self, (a->value + b->value) / 2, a->value, a);
  if (middle.frequencies.doubt)
    return give_up(self, a->value, middle.frequencies.doubt);
  Shape shape = inspect(a, &middle, b);
  gboolean is_clear = !hopeless && !middle.frequencies.hopeless && !offsets_change_much(a, b) &&
                      (!shape.has_birth || halvings >= BIRTH_HALVINGS);
  if (is_clear && passes_over(self, a->value, shape.fewest))
    return check(self, b);
  if (is_clear && !shape.is_busy && (!shape.is_bent || halvings >= MOST_HALVINGS / 2)) {
    g_autoptr(GArray) found = g_array_new(FALSE, FALSE, sizeof(RfCrossing));
    if (explain(self, found, a, &middle) && explain(self, found, &middle, b)) {
      record(self, found, a->count);
      return check(self, &middle) && check(self, b);
    }
  }
  if (halvings == MOST_HALVINGS)
    return give_up(self, a->value, is_clear ? RF_DOUBT_DISAGREEMENT : RF_DOUBT_SEARCH_LIMIT);
  return search_stretch(self, a, &middle, halvings + 1) &&
         search_stretch(self, &middle, b, halvings + 1);
}

/* A root on the axis at the very start is a crossing there. */
static void add_crossings_at_start(Search *self, const Sample *first) {
  for (guint i = 0; i < first->frequencies.found->len; i++) {
    const RfFrequency *frequency = frequency_of(first, i);
    if (frequency->phase != 0)
      continue;
    double complex slope =
        rf_track_slope(&self->track, first->value, frequency->omega, frequency->multiplicity);
    RfCrossing crossing = {first->value, creal(slope) > 0 ? 1 : -1, slope,
                           .hopf.omega = frequency->omega, .multiplicity = frequency->multiplicity};
    g_array_append_val(self->result->crossings, crossing);
  }
}

void rf_block_search_moving(RfBlockResult *result, const RfCourse *course, guint64 rows,
                            const RfLags *lags, int most) {
  Search self = {result, {course, rows}, lags, most, .checked_count = -1, .stable_from = NAN};
  if (course->stations->len < 2) {
    give_up(&self, course->range.low, RF_DOUBT_LOST);
    return;
  }
  double low = rf_course_station(course, 0)->value, second = rf_course_station(course, 1)->value;
  self.track.span = second - low;
  g_auto(Sample) last = take_sample(&self, low, second, NULL);
  if (!last.frequencies.doubt && last.lag == 0)
    add_crossings_at_start(&self, &last);
  if (result->crossings->len > 0) {
    clear_sample(&last);
    last = take_sample(&self, low + NUDGE * self.track.span, second, NULL);
  }
  gboolean goes_on =
      !last.frequencies.doubt || give_up(&self, course->range.low, last.frequencies.doubt);
  self.stable_from = goes_on && last.count == 0 ? course->range.low : NAN;
  for (guint i = 1; i < course->stations->len && goes_on; i++) {
    Sample next = take_sample(&self, rf_course_station(course, i)->value, last.value, &last);
    self.track.span = next.value - last.value;
    goes_on = next.frequencies.doubt ? give_up(&self, last.value, next.frequencies.doubt)
                                     : search_stretch(&self, &last, &next, 0);
    clear_sample(&last);
    last = next;
  }
  /* With settled coefficients, a frequency goes on crossing for ever. */
  if (goes_on && isinf(course->range.high) && last.frequencies.found->len > 0 &&
      !passes_over(&self, last.value, last.count))
    give_up(&self, last.value, RF_DOUBT_SEARCH_LIMIT);
  end_stable(&self, MIN(result->known_to, course->range.high));
}
