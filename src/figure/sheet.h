/* A page of one or more figures, as lettered panels with aligned axes. Lengths are in points. */
#pragma once

#include "figure/draw.h"

#define RF_POINTS_PER_MM (72 / 25.4)

typedef struct {
  GPtrArray *figures;
  int columns;
  double width, height;
  RfStyle style;
  gboolean transparent;
  gboolean english; /* its ticks have a decimal point in every locale */
} RfSheet;

void rf_sheet_free(RfSheet *self);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(RfSheet, rf_sheet_free)

/* The canvas has the sheet's style. Fails if the text leaves no room for the axes. */
gboolean rf_sheet_draw(const RfSheet *self, RfCanvas *canvas, GError **error);
