/* Why the equations give no reproduction number. */
#pragma once

typedef enum {
  RF_R0_FOUND,
  RF_R0_FORCED,         /* the rates use the time */
  RF_R0_JUMPS,          /* the model has jumps */
  RF_R0_NO_GROUP,       /* nothing can stay absent and also reproduce */
  RF_R0_SEVERAL_GROUPS, /* and none is the natural one */
  RF_R0_NO_RESIDENT,    /* without the group the others have no equilibrium to settle at */
  RF_R0_SEVERAL_STATES, /* they have more than one */
  RF_R0_NO_LOSS,        /* a rare individual never dies or leaves */
  RF_R0_SINGULAR,       /* a rate has no derivative where the group is absent */
  RF_R0_NEGATIVE,       /* one member of the group lowers another, even while rare */
  RF_R0_NO_THRESHOLD,   /* the characteristic roots contradict it */
  RF_R0_PATH_UNKNOWN,   /* no isolated resident state was found, nor where the start leads */
  RF_R0_MAP,            /* a formula for the next generation does not tell births from survival */
} RfR0Obstacle;
