/* What editing a model's text needs, apart from the widget. */
#pragma once

#include "model/notation/notation.h"
#include "study/study.h"

/* The text to start from: what was typed, where the model keeps that. That of a built-in model is a
 * copy: it has a title of its own, and neither the citation, the scenarios nor R0, which belong to
 * the paper's equations. Its R0 is derived, and so follows every edit. */
char *rf_edit_text(const RfModel *model);

/* The outcome of reading a text. */
typedef struct {
  GPtrArray *mends; /* RfMend, best first: ways out of the problem, or advice on a valid model */
  RfModel *model;   /* or NULL, and then: */
  char *problem;
  RfPlace place;
} RfEdit;

/* The text may be format 1, plain equations or LaTeX; the model's own text is always format 1.
 * `origin` is the model being edited. The new one has no file yet, and keeps its addition unless
 * the text now rules that out. */
RfEdit *rf_edit_new(const RfViewList *views, const RfModel *origin, const char *text);
void rf_edit_free(RfEdit *self);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(RfEdit, rf_edit_free)

/* A study of the edited model. It keeps the user's values and starts by name, unless the text has
 * changed their defaults or made them invalid. Panels with values of their own stay as they
 * are, with the former model. */
RfStudy *rf_edit_carry_over(const RfStudy *study, const RfModel *model);
