/* Why a question of stability has no answer, or only part of one. */
#pragma once

typedef enum {
  RF_DOUBT_NONE,
  RF_DOUBT_NO_DERIVATIVE,
  RF_DOUBT_ON_EDGE,
  RF_DOUBT_TOO_MANY_ROOTS,
  RF_DOUBT_DISAGREEMENT,
  RF_DOUBT_JUMP,
  RF_DOUBT_LOST,
  RF_DOUBT_SEARCH_LIMIT,
  RF_DOUBT_ORDER_IN_EXPRESSION,
  RF_DOUBT_DELAY_RATIO,
  RF_DOUBT_NEUTRAL,
} RfDoubt;

/* For JSON, not translated. NULL without a doubt. */
const char *rf_doubt_id(RfDoubt doubt);

/* A translated sentence, which is both plain text and markup. NULL without a doubt. */
const char *rf_doubt_describe(RfDoubt doubt);
