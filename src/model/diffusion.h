/* Movement in space: the rate of each state gains Σ D[state][other] Δother, with no flux through
 * the boundary. The coefficients depend on the parameters alone. */
#pragma once

#include "model/model.h"

typedef struct {
  char *names[2]; /* as written; the same for a species' own diffusion */
  RfPlace places[2];
  int state, other;
  RfSyntax *coefficient;
} RfDiffusionTerm;

struct RfDiffusion {
  GArray *terms;                     /* RfDiffusionTerm, in the file's order */
  RfProgram *program;                /* a coefficient for each term */
  gboolean names[RF_MAX_PARAMETERS]; /* whether a coefficient uses the parameter */
};

RfDiffusion *rf_diffusion_new(void);
void rf_diffusion_free(RfDiffusion *self);

/* Whether it is the number 1, which is left unwritten. */
static inline gboolean rf_diffusion_is_unit(const RfDiffusionTerm *term) {
  return term->coefficient->kind == RF_SYNTAX_NUMBER && term->coefficient->number == 1;
}

/* Writes D, row by row, for a model with diffusion. */
void rf_diffusion_matrix(const RfModel *model, const double *values, double *matrix);

/* Refuses values at which some mixture of the species would diffuse backwards, or would only swing
 * without being damped. A model without diffusion passes. */
gboolean rf_diffusion_check(const RfModel *model, const double *values, GError **error);
