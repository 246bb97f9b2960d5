/* The plain settings of a study, listed once for the study file, the command line and the window.
 * A field's name is both its key in the file and its long option. */
#pragma once

#include "study/study.h"

typedef enum { RF_FIELD_FLAG, RF_FIELD_WHOLE, RF_FIELD_NUMBER, RF_FIELD_TEXT } RfFieldType;

typedef struct {
  const char *name;
  const char *help; /* untranslated; NULL if the field is not an option */
  RfFieldType type;
  gsize offset;
  double least, most; /* for a text, `most` is the size of its buffer */
  double automatic;   /* a number that is allowed besides: 0 or NaN, or else `least` */
} RfField;

/* In RfStudy, RfExportSettings and RfViewSettings. Each list ends with a NULL name. */
extern const RfField rf_study_fields[], rf_export_fields[], rf_view_fields[];

const RfField *rf_fields_find(const RfField *fields, const char *name);
gboolean rf_fields_check(const RfField *fields, gconstpointer settings, GError **error);

/* Sets the flags and shows the layers that a scenario names, each followed by a space, or with a
 * "-" before it does the opposite. `names` may be NULL. */
gboolean rf_view_take_options(const RfView *view, RfViewSettings *settings, const char *names,
                              GError **error);

/* A flag counts as the number 0 or 1. */
double rf_field_number(const RfField *self, gconstpointer settings);
const char *rf_field_text(const RfField *self, gconstpointer settings);
gboolean rf_field_equal(const RfField *self, gconstpointer first, gconstpointer second);
gboolean rf_field_set_number(const RfField *self, gpointer settings, double value, GError **error);
gboolean rf_field_set_text(const RfField *self, gpointer settings, const char *text,
                           GError **error);
