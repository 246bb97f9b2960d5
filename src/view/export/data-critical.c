/* The critical values of one equilibrium as JSON. */
#include "analysis/survey/branches.h"
#include "view/export/data.h"
#include "view/words/remarks.h"

static void write_crossing(RfJson *json, const char *delay, const RfCrossing *crossing) {
  RfHopfTrends trends = rf_hopf_trends(&crossing->hopf, crossing->slope);
  rf_json_open(json, NULL, '{', TRUE);
  rf_json_string(json, "delay", delay);
  rf_json_number(json, "value", crossing->value);
  rf_json_number(json, "omega", crossing->hopf.omega);
  rf_json_number(json, "direction", crossing->direction);
  rf_json_number(json, "l1", crossing->hopf.l1);
  rf_json_number(json, "period", 2 * G_PI / crossing->hopf.omega);
  rf_json_string(json, "criticality", rf_criticality_id(crossing->hopf.criticality));
  rf_json_complex(json, "c1", crossing->hopf.c1);
  rf_json_complex(json, "slope", crossing->slope);
  rf_json_number(json, "n2", trends.direction);
  rf_json_number(json, "p2", trends.stability);
  rf_json_number(json, "m2", trends.period_trend);
  rf_json_number(json, "recurs_every", crossing->recurrence > 0 ? crossing->recurrence : NAN);
  rf_json_number(json, "pairs", crossing->multiplicity);
  rf_json_close(json, '}');
}

static void write_interval(RfJson *json, const char *key, RfInterval interval, gboolean exists) {
  if (exists)
    rf_json_numbers(json, key, (const double[]){interval.low, interval.high}, 2);
  else
    rf_json_literal(json, key, "null");
}

static void write_stable(RfJson *json, const char *key, const RfCritical *critical) {
  if (!critical->decided) {
    rf_json_literal(json, key, "null");
    return;
  }
  rf_json_open(json, key, '[', TRUE);
  for (guint k = 0; k < critical->stable->len; k++)
    write_interval(json, NULL, g_array_index(critical->stable, RfInterval, k), TRUE);
  rf_json_close(json, ']');
}

static void write_search(RfJson *json, const char *name, const RfCritical *critical) {
  static const char *const ends[] = {"range", "equilibrium", "search"};
  RfDoubt doubt = critical->doubt ? critical->doubt : critical->unlisted;
  rf_json_open(json, name, '{', TRUE);
  rf_json_flag(json, "complete", !doubt);
  write_interval(json, "range", critical->range, critical->decided);
  rf_json_open(json, "ends", '[', TRUE);
  for (int side = 0; side < 2; side++)
    rf_json_string(json, NULL, ends[critical->decided ? critical->ends[side] : RF_END_SEARCH]);
  rf_json_close(json, ']');
  if (critical->slot > 0) {
    write_interval(json, "listed", critical->listed, critical->listed.high > critical->listed.low);
    rf_json_numbers(json, "real_crossings", (const double *)(gconstpointer)critical->real->data,
                    (int)critical->real->len);
  }
  if (critical->without_memory)
    write_stable(json, "stable_without_memory", critical->without_memory);
  if (doubt) {
    g_autofree char *remarks = rf_critical_plain_remarks(critical, name);
    rf_json_string(json, "reason", rf_doubt_id(doubt));
    rf_json_string(json, "note", remarks);
  }
  rf_json_close(json, '}');
}

void rf_data_critical_json(RfJson *json, const RfModel *model, const GArray *all) {
  const RfCritical *critical = (const RfCritical *)(gconstpointer)all->data;
  rf_json_open(json, "critical_delays", '[', FALSE);
  for (guint i = 0; i < all->len; i++)
    for (guint k = 0; k < critical[i].crossings->len; k++)
      write_crossing(json, model->parameters[critical[i].parameter].name,
                     &g_array_index(critical[i].crossings, RfCrossing, k));
  rf_json_close(json, ']');
  rf_json_open(json, "stable_intervals", '{', TRUE);
  for (guint i = 0; i < all->len; i++)
    write_stable(json, model->parameters[critical[i].parameter].name, &critical[i]);
  rf_json_close(json, '}');
  if (rf_fixed_delay_remark(model))
    rf_json_string(json, "critical_note", rf_fixed_delay_remark(model));
  rf_json_open(json, "critical_search", '{', all->len == 0);
  for (guint i = 0; i < all->len; i++)
    write_search(json, model->parameters[critical[i].parameter].name, &critical[i]);
  rf_json_close(json, '}');
}
