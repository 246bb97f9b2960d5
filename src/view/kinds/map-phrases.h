/* The `rewordings` of maps. */
#pragma once

extern const char *const rf_map_phrases[][2];
