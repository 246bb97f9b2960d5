/* Parameters and states in running text, as markup. */
#pragma once

#include "figure/markup.h"
#include "model/model.h"

/* "refuge m", and "m = 0.1". */
char *rf_quantity_label(const RfQuantity *quantity);
char *rf_quantity_equation(const RfQuantity *quantity, double value, int digits);

/* "(0.0657, 0.302)" */
char *rf_state_markup(const double *state, int count, int digits);

/* A symbol with a generation, such as "<i>t</i>+1", added to its subscript. All are markup. */
char *rf_generation_symbol(const char *symbol, const char *generation);
