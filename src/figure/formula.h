/* Typeset mathematics: rows of text, fractions, exponents and parentheses that grow. */
#pragma once

#include "figure/canvas.h"

typedef struct RfFormula RfFormula;

/* Each takes ownership of the formulas that it is given. */
RfFormula *rf_formula_text(const char *markup);
RfFormula *rf_formula_row(void);
RfFormula *rf_formula_fraction(RfFormula *above, RfFormula *below);
RfFormula *rf_formula_power(RfFormula *base, RfFormula *exponent);
RfFormula *rf_formula_parentheses(RfFormula *inside);
void rf_formula_append(RfFormula *row, RfFormula *part);
void rf_formula_free(RfFormula *self);

/* Sets `equations` below each other in `width`, and returns their height. Each is a row, which may
 * break between its parts; one that is still too wide is scaled down. Without `draw` it measures.
 */
double rf_formula_set(const GPtrArray *equations, RfCanvas *canvas, double width, gboolean draw);
