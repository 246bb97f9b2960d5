/* A study's domain as texts, which are the same in its file and on the command line. */
#pragma once

#include "study/study.h"

/* "size", "cells" and "invaders", in the order in which they must be set, ending with NULL. */
extern const char *const rf_domain_parts[];

/* Numbers or "auto", or names of variables, with commas between. An empty text is automatic. */
gboolean rf_study_set_domain(RfStudy *self, const char *part, const char *text, GError **error);
char *rf_study_domain_text(const RfStudy *self, const char *part);

/* For a study of an edited model. The user's choices stay, unless the edit was to the domain. */
void rf_study_carry_domain(RfStudy *self, const RfStudy *former);
