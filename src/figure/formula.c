#include "figure/formula.h"

typedef enum { TEXT, ROW, FRACTION, POWER, PARENTHESES } Kind;

struct RfFormula {
  Kind kind;
  char *markup;
  GPtrArray *parts;
};

/* Lengths in units of the font size. */
#define AXIS 0.26 /* the height of a fraction bar, and of a minus sign */
#define CLEARANCE 0.16
#define SCRIPT 0.7
#define BRACKET 0.42

typedef struct {
  double width, ascent, descent;
} Box;

static RfFormula *formula_new(Kind kind, RfFormula *first, RfFormula *second) {
  RfFormula *self = g_new0(RfFormula, 1);
  self->kind = kind;
  self->parts = g_ptr_array_new_with_free_func((GDestroyNotify)rf_formula_free);
  if (first)
    rf_formula_append(self, first);
  if (second)
    rf_formula_append(self, second);
  return self;
}

RfFormula *rf_formula_text(const char *markup) {
  RfFormula *self = formula_new(TEXT, NULL, NULL);
  self->markup = g_strdup(markup);
  return self;
}

RfFormula *rf_formula_row(void) {
  return formula_new(ROW, NULL, NULL);
}

RfFormula *rf_formula_fraction(RfFormula *above, RfFormula *below) {
  return formula_new(FRACTION, above, below);
}

RfFormula *rf_formula_power(RfFormula *base, RfFormula *exponent) {
  return formula_new(POWER, base, exponent);
}

RfFormula *rf_formula_parentheses(RfFormula *inside) {
  return formula_new(PARENTHESES, inside, NULL);
}

void rf_formula_append(RfFormula *row, RfFormula *part) {
  g_ptr_array_add(row->parts, part);
}

void rf_formula_free(RfFormula *self) {
  g_free(self->markup);
  g_ptr_array_unref(self->parts);
  g_free(self);
}

/* Every formula is measured once, and then drawn from its box. */
typedef struct {
  RfCanvas *canvas;
  GHashTable *boxes;
  double em;
} Setter;

static Box beside(Box left, Box right) {
  return (Box){left.width + right.width, MAX(left.ascent, right.ascent),
               MAX(left.descent, right.descent)};
}

static Box measure(const Setter *setter, const RfFormula *formula);

static Box measure_anew(const Setter *setter, const RfFormula *formula) {
  double em = setter->em;
  if (formula->kind == TEXT) {
    g_autoptr(PangoLayout) text = rf_canvas_text(setter->canvas, formula->markup, 0);
    return (Box){rf_text_width(text), 0.7 * em, 0.26 * em};
  }
  Box all = {0}, first = {0}, last = {0};
  for (guint i = 0; i < formula->parts->len; i++) {
    last = measure(setter, formula->parts->pdata[i]);
    first = i == 0 ? last : first;
    all = beside(all, last);
  }
  switch (formula->kind) {
  case FRACTION:
    return (Box){MAX(first.width, last.width) + 0.4 * em,
                 (AXIS + CLEARANCE) * em + first.ascent + first.descent,
                 (CLEARANCE - AXIS) * em + last.ascent + last.descent};
  case POWER:
    return (Box){first.width + SCRIPT * last.width + 0.05 * em,
                 first.ascent - 0.5 * em + SCRIPT * (last.ascent + last.descent), first.descent};
  case PARENTHESES: return (Box){all.width + 2 * BRACKET * em, all.ascent, all.descent};
  default: return all;
  }
}

static Box measure(const Setter *setter, const RfFormula *formula) {
  const Box *known = g_hash_table_lookup(setter->boxes, formula);
  if (known)
    return *known;
  Box box = measure_anew(setter, formula);
  g_hash_table_insert(setter->boxes, (gpointer)formula, g_memdup2(&box, sizeof box));
  return box;
}

/* A crescent with its tips at x, bulging to the side given by the sign of `bulge`. */
static void draw_bracket(const Setter *setter, double x, Box box, double bulge) {
  cairo_t *cr = setter->canvas->cr;
  double top = -box.ascent - 0.04 * setter->em, bottom = box.descent - 0.02 * setter->em;
  double quarter = (bottom - top) / 4, outer = x + bulge, inner = x + 0.74 * bulge;
  cairo_move_to(cr, x, top);
  cairo_curve_to(cr, outer, top + quarter, outer, bottom - quarter, x, bottom);
  cairo_curve_to(cr, inner, bottom - quarter, inner, top + quarter, x, top);
  cairo_fill_preserve(cr);
  cairo_set_line_width(cr, 0.015 * setter->em);
  cairo_stroke(cr);
}

/* With the left end of its baseline at (x, y). */
static void draw(const Setter *setter, const RfFormula *formula, double x, double y, double scale) {
  cairo_t *cr = setter->canvas->cr;
  double em = setter->em;
  Box box = measure(setter, formula);
  RfFormula **parts = (RfFormula **)formula->parts->pdata;
  cairo_save(cr);
  cairo_translate(cr, x, y);
  cairo_scale(cr, scale, scale);
  if (formula->kind == TEXT) {
    g_autoptr(PangoLayout) text = rf_canvas_text(setter->canvas, formula->markup, 0);
    rf_canvas_show(setter->canvas, text, 0, -rf_text_baseline(text), RF_INK_TEXT);
  } else if (formula->kind == FRACTION) {
    Box above = measure(setter, parts[0]), below = measure(setter, parts[1]);
    draw(setter, parts[0], (box.width - above.width) / 2, above.ascent - box.ascent, 1);
    draw(setter, parts[1], (box.width - below.width) / 2, box.descent - below.descent, 1);
    cairo_rectangle(cr, 0.1 * em, (-AXIS - 0.025) * em, box.width - 0.2 * em, 0.05 * em);
    cairo_fill(cr);
  } else if (formula->kind == POWER) {
    draw(setter, parts[0], 0, 0, 1);
    draw(setter, parts[1], measure(setter, parts[0]).width + 0.05 * em,
         SCRIPT * measure(setter, parts[1]).ascent - box.ascent, SCRIPT);
  } else if (formula->kind == PARENTHESES) {
    draw_bracket(setter, (BRACKET - 0.06) * em, box, -0.33 * em);
    draw(setter, parts[0], BRACKET * em, 0, 1);
    draw_bracket(setter, box.width - (BRACKET - 0.06) * em, box, 0.33 * em);
  } else {
    double at = 0;
    for (guint i = 0; i < formula->parts->len; i++) {
      draw(setter, parts[i], at, 0, 1);
      at += measure(setter, parts[i]).width;
    }
  }
  cairo_restore(cr);
}

/* Sets one equation from `top` down, and returns where it ends. */
static double set_equation(const Setter *setter, const RfFormula *row, double width, double top,
                           gboolean drawing) {
  RfFormula **parts = (RfFormula **)row->parts->pdata;
  double indent = 1.6 * setter->em, whole = measure(setter, row).width, scale = 1;
  /* Slightly smaller type reads better than a broken line. */
  if (whole > width && whole < 1.15 * width)
    scale = width / whole;
  for (guint i = 0; whole * scale > width + 0.01 && i < row->parts->len; i++)
    scale = MIN(scale, width / (measure(setter, parts[i]).width + (i > 0 ? indent : 0)));

  for (guint first = 0, end = 0; first < row->parts->len; first = end) {
    Box line = {.width = first > 0 ? indent : 0};
    double x = line.width;
    while (
        end < row->parts->len &&
        (end == first || (line.width + measure(setter, parts[end]).width) * scale <= width + 0.01))
      line = beside(line, measure(setter, parts[end++]));
    for (guint i = first; drawing && i < end; i++) {
      draw(setter, parts[i], x * scale, round(top + line.ascent * scale), scale);
      x += measure(setter, parts[i]).width;
    }
    top += (line.ascent + line.descent + 0.3 * setter->em) * scale;
  }
  return top;
}

double rf_formula_set(const GPtrArray *equations, RfCanvas *canvas, double width, gboolean draw) {
  g_autoptr(GHashTable) boxes = g_hash_table_new_full(NULL, NULL, NULL, g_free);
  Setter setter = {canvas, boxes, canvas->style.font_size};
  double top = 0;
  rf_canvas_set_ink(canvas, RF_INK_TEXT, 0);
  for (guint i = 0; i < equations->len; i++)
    top = set_equation(&setter, equations->pdata[i], MAX(width, setter.em), top + 0.25 * setter.em,
                       draw);
  return top;
}
