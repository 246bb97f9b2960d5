/* What both programs do first. */
#pragma once

/* Takes up the user's locale and translations. */
void rf_start_up(void);
