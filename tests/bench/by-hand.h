/* The two problems, as someone would solve them in C with no thought for any other model. */
#pragma once

enum { SAMPLES = 1001 };
typedef double Samples[SAMPLES][2];

void solve_refuge_by_hand(double tolerance, Samples samples);
void solve_fear_by_hand(double tolerance, Samples samples);
