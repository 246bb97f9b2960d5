/* The domain that suits a model with diffusion, from the lengths that its equations make. */
#pragma once

#include "model/model.h"

typedef struct {
  double fastest; /* the wavelength of the fastest growing mode, or NaN if none grows */
  double growth;  /* its rate */
  double
      typical; /* that, or else the wavelength that diffusion evens out as fast as reactions act */
  double seeded;  /* the shortest wave worth disturbing, whatever the duration; may be infinite */
  double finest;  /* the width of the narrowest front */
  double advance; /* how far the invaders' front gets within the duration; 0 without one */
  double turns;   /* the duration times the fastest rate */
} RfLengths;

RfLengths rf_domain_lengths(const RfModel *model, const double *values, const double *start,
                            double duration, guint64 invaders);

/* The wanted domain, with all that is automatic filled in. */
RfDomain rf_domain_fill(const RfModel *model, RfDomain wanted, RfLengths lengths);

/* Both at once. */
RfDomain rf_domain_resolve(const RfModel *model, const double *values, const double *start,
                           double duration, RfDomain wanted);
