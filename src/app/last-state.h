/* What is restored at launch. It is written a moment after each change, so it outlives a crash. */
#pragma once

#include "study/study.h"

#include <gio/gio.h>

/* It owns all that it points to. */
typedef struct {
  RfStudy *study;
  char *path;  /* the study's file, or NULL */
  char *saved; /* its text when it was last opened or saved, or NULL */
  GStrv recent;
} RfLastState;

/* Never without a study: the first model's defaults stand in. If a state could not be read, it is
 * set aside rather than overwritten, and `warning` says so. */
RfLastState *rf_last_state_load(GError **warning);

RfLastState *rf_last_state_copy(const RfLastState *self);
void rf_last_state_free(RfLastState *self);

/* Safe on any thread. Nothing is written if the cancellable is cancelled first. */
gboolean rf_last_state_store(const RfLastState *self, GCancellable *cancellable);
