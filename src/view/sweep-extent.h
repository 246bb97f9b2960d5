/* How much of a variable the bifurcation diagram shows. */
#pragma once

#include "view/sweep-runs.h"

RfScale rf_sweep_find_extent(const RfSweepDrawing *self);
