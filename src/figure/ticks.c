#include "figure/ticks.h"

static int count_multiples(double low, double high, double step) {
  return (int)(floor(high / step + 1e-9) - ceil(low / step - 1e-9)) + 1;
}

/* The smallest of 1, 2 or 5 times a power of ten that has at most `most` multiples in the range. */
static double round_step(double low, double high, int most) {
  double power = pow(10, floor(log10((high - low) / (most + 1))));
  static const double factors[] = {1, 2, 5, 10, 20};
  for (gsize i = 0; i < G_N_ELEMENTS(factors); i++)
    if (count_multiples(low, high, factors[i] * power) <= most)
      return factors[i] * power;
  return 50 * power;
}

static RfMarkup label_in_steps(double value, double step, double largest) {
  int last_digit = (int)floor(log10(step) + 1e-9);
  if (largest >= 1e6 || largest < 1e-3) {
    int first_digit = value == 0 ? last_digit : (int)floor(log10(fabs(value)) + 1e-9);
    return rf_markup_number(value, CLAMP(first_digit - last_digit + 1, 1, 15));
  }
  RfMarkup label;
  g_snprintf(label.text, sizeof label.text, "%s%.*f", value < 0 ? "−" : "", MAX(0, -last_digit),
             fabs(value));
  return label;
}

static void choose_linear(RfTicks *self, RfScale scale, int most) {
  double step = round_step(scale.low, scale.high, most);
  /* One tick alone gives no scale. */
  while (count_multiples(scale.low, scale.high, step) < 2 && most < RF_MOST_TICKS)
    step = round_step(scale.low, scale.high, ++most);
  double first = ceil(scale.low / step - 1e-9);
  self->count = MIN(count_multiples(scale.low, scale.high, step), RF_MOST_TICKS);
  for (int i = 0; i < self->count; i++) {
    self->values[i] = (first + i) * step + 0.0;
    self->labels[i] = label_in_steps(self->values[i], step, MAX(fabs(scale.low), fabs(scale.high)));
  }
}

static void choose_decades(RfTicks *self, RfScale scale, int most) {
  double low = log10(scale.low), high = log10(scale.high);
  int stride = (int)MAX(1, round_step(low, high, most));
  while (stride > 1 && count_multiples(low, high, stride) < 2)
    stride = MAX(1, stride / 2);
  for (int power = (int)floor(low); power <= high + 1e-9; power++) {
    gboolean inside = power >= low - 1e-9;
    if (inside && power % stride == 0 && self->count < RF_MOST_TICKS) {
      self->values[self->count] = pow(10, power);
      g_snprintf(self->labels[self->count++].text, sizeof(RfMarkup), "10<sup>%s%d</sup>",
                 power < 0 ? "−" : "", abs(power));
    } else if (inside && stride <= 5 && self->n_minor < RF_MOST_MINOR_TICKS) {
      self->minor[self->n_minor++] = pow(10, power);
    }
    for (int digit = 2; stride == 1 && digit <= 9; digit++) {
      double value = digit * pow(10, power);
      if (value >= scale.low && value <= scale.high && self->n_minor < RF_MOST_MINOR_TICKS)
        self->minor[self->n_minor++] = value;
    }
  }
}

void rf_ticks_choose(RfTicks *self, RfScale scale, int most) {
  self->count = self->n_minor = 0;
  most = CLAMP(most, 2, RF_MOST_TICKS);
  if (scale.log && count_multiples(log10(scale.low), log10(scale.high), 1) >= 2)
    choose_decades(self, scale, most);
  else
    choose_linear(self, scale, most);
}

RfScale rf_scale_round(RfScale data) {
  if (data.log) {
    if (!(data.low <= data.high && data.low > 0))
      return (RfScale){0.1, 10, TRUE};
    double low = CLAMP(floor(log10(data.low) + 1e-9), -280, 279);
    double high = CLAMP(ceil(log10(data.high) - 1e-9), low + 1, 280);
    return (RfScale){pow(10, low), pow(10, high), TRUE};
  }
  if (!(data.low <= data.high))
    return (RfScale){0, 1};
  double low = CLAMP(data.low, -1e300, 1e300), high = CLAMP(data.high, -1e300, 1e300);
  double size = MAX(fabs(low), fabs(high));
  if (size < 1e-290)
    return (RfScale){0, 1};
  if (high - low < 1e-8 * size) {
    low -= size / 10;
    high += size / 10;
  }
  double step = round_step(low, high, 12);
  return (RfScale){floor(low / step + 1e-6) * step, ceil(high / step - 1e-6) * step};
}

RfScale rf_scale_pad(RfScale scale, double share) {
  RfScale padded = {rf_scale_value(scale, -share), rf_scale_value(scale, 1 + share), scale.log};
  return rf_scale_is_usable(padded) ? padded : scale;
}
