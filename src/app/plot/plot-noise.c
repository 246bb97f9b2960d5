#include "app/plot/plot-noise.h"

#include "app/widgets/dialogs.h"
#include "app/widgets/staleness.h"
#include "app/widgets/theme.h"
#include "base/number.h"
#include "study/fields.h"
#include "view/results/ensemble.h"

#include <glib/gi18n.h>

#define KEY "refugia-noise"

static const struct {
  const char *field, *label;
  int width;
} settings[] = {
    {"runs", N_("Runs"), 6}, {"seed", N_("Seed"), 5}, {"extinct-below", N_("Extinct below"), 9}};
enum { SETTINGS = G_N_ELEMENTS(settings) };

typedef struct {
  RfSession *session; /* the plot keeps it alive */
  GtkWidget *redraw, *entries[SETTINGS], *fold, *notes;
  RfNumberText shown[SETTINGS];
} Controls;

static const RfField *field_at(int index) {
  return rf_fields_find(rf_study_fields, settings[index].field);
}

/* What is being typed stays, unless the value has changed or `anew` is set. */
static void show_settings(Controls *self, gboolean anew) {
  for (int i = 0; i < SETTINGS && self->entries[i]; i++) {
    double value = rf_field_number(field_at(i), rf_session_study(self->session));
    RfNumberText text = value < field_at(i)->least ? (RfNumberText){""} : rf_number_shown(value, 0);
    if (anew || !g_str_equal(text.text, self->shown[i].text))
      gtk_editable_set_text(GTK_EDITABLE(self->entries[i]), text.text);
    self->shown[i] = text;
  }
}

static void update(RfPlot *plot) {
  Controls *self = g_object_get_data(G_OBJECT(plot), KEY);
  gtk_widget_set_visible(self->redraw, rf_session_study(self->session)->model->noise != NULL);
  show_settings(self, FALSE);
}

static void name_fold(const Controls *self, const RfSurveyRequest *request) {
  g_autofree char *name = request ? g_strdup_printf(_("Accuracy of the %d runs of seed %d"),
                                                    request->runs, request->seed)
                                  : g_strdup(_("Accuracy"));
  gtk_expander_set_label(GTK_EXPANDER(self->fold), name);
  gtk_accessible_update_property(GTK_ACCESSIBLE(self->fold), GTK_ACCESSIBLE_PROPERTY_LABEL, name,
                                 -1);
}

static void show_notes(RfPlot *plot) {
  const Controls *self = g_object_get_data(G_OBJECT(plot), KEY);
  RfScene scene = rf_plot_scene(plot);
  double progress = 1;
  g_object_get(plot, "progress", &progress, NULL);
  if (progress < 1) {
    rf_mark_outdated(self->fold);
    return;
  }
  rf_mark_current(self->fold, FALSE);
  g_autoptr(GPtrArray) notes = scene.survey ? rf_survey_notes(scene.survey) : NULL;
  g_autoptr(GString) text = g_string_new(NULL);
  for (guint k = 0; notes && k < notes->len; k++)
    g_string_append_printf(text, "%s%s", k ? " " : "", (const char *)notes->pdata[k]);
  rf_label_set_markup(GTK_LABEL(self->notes), text->str);
  gtk_widget_set_sensitive(self->fold, text->len > 0);
  name_fold(self, text->len > 0 ? &scene.survey->request : NULL);
}

static void draw_again(RfPlot *plot) {
  const Controls *self = g_object_get_data(G_OBJECT(plot), KEY);
  RfStudy *study = rf_session_edit(self->session);
  study->seed = study->seed < G_MAXINT32 ? study->seed + 1 : 0;
  rf_session_commit(self->session, study, NULL, NULL);
}

static void enter(RfPlot *plot) {
  Controls *self = g_object_get_data(G_OBJECT(plot), KEY);
  g_autoptr(RfStudy) study = rf_session_edit(self->session);
  g_autoptr(GError) error = NULL;
  gboolean any = FALSE;
  for (int i = 0; i < SETTINGS && !error; i++) {
    const char *typed = gtk_editable_get_text(GTK_EDITABLE(self->entries[i]));
    double value = 0;
    if (!g_str_equal(typed, self->shown[i].text))
      any = (!*typed || rf_number_parse_typed(typed, &value, &error)) &&
            rf_field_set_number(field_at(i), study, value, &error);
  }
  if (any && !error)
    rf_session_commit(self->session, g_steal_pointer(&study), NULL, &error);
  if (error)
    rf_show_toast(GTK_WIDGET(plot), error->message);
  if (any || error)
    show_settings(self, TRUE);
}

static void add_settings(Controls *self, const RfPlotSlots *slots) {
  GtkWidget *row = gtk_box_new(GTK_ORIENTATION_HORIZONTAL, 6);
  gtk_widget_add_css_class(row, "panel-bar");
  for (int i = 0; i < SETTINGS; i++) {
    GtkEventController *focus = gtk_event_controller_focus_new();
    self->entries[i] = g_object_new(GTK_TYPE_ENTRY, "width-chars", 3, "max-width-chars",
                                    settings[i].width, "xalign", 1.0, NULL);
    if (field_at(i)->least > 0)
      gtk_entry_set_placeholder_text(GTK_ENTRY(self->entries[i]),
                                     field_at(i)->type == RF_FIELD_WHOLE ? RF_SHOW(RF_USUAL_RUNS, 0)
                                                                         : _("automatic"));
    rf_name_control(self->entries[i], _(settings[i].label));
    g_signal_connect_object(self->entries[i], "activate", G_CALLBACK(enter), slots->plot,
                            G_CONNECT_SWAPPED);
    g_signal_connect_object(focus, "leave", G_CALLBACK(enter), slots->plot, G_CONNECT_SWAPPED);
    gtk_widget_add_controller(self->entries[i], focus);
    gtk_box_append(GTK_BOX(row), g_object_new(GTK_TYPE_LABEL, "label", _(settings[i].label),
                                              "ellipsize", PANGO_ELLIPSIZE_END, NULL));
    gtk_box_append(GTK_BOX(row), self->entries[i]);
  }
  gtk_box_append(slots->below, row);
  self->notes =
      g_object_new(GTK_TYPE_LABEL, "wrap", TRUE, "xalign", 0.0, "max-width-chars", 20, NULL);
  self->fold = g_object_new(GTK_TYPE_EXPANDER, "child", self->notes, "margin-start", 12,
                            "margin-end", 12, NULL);
  gtk_widget_add_css_class(self->fold, "explanation");
  name_fold(self, NULL);
  gtk_box_append(slots->below, self->fold);
  g_signal_connect(slots->plot, "notify::progress", G_CALLBACK(show_notes), NULL);
}

void rf_plot_add_noise(const RfPlotSlots *slots, RfSession *session, const RfView *view) {
  gboolean ensemble = view->offers & RF_OFFER_ENSEMBLE;
  if (slots->compact || !view->display->leads || !(ensemble || view->display->shows_runs))
    return;
  Controls *self = g_memdup2(&(Controls){session}, sizeof *self);
  g_object_set_data_full(G_OBJECT(slots->plot), KEY, self, g_free);
  self->redraw = g_object_new(GTK_TYPE_BUTTON, "icon-name", "media-playlist-shuffle-symbolic",
                              "has-frame", FALSE, "valign", GTK_ALIGN_CENTER, NULL);
  rf_name_control(self->redraw, _("Draw another seed"));
  g_signal_connect_object(self->redraw, "clicked", G_CALLBACK(draw_again), slots->plot,
                          G_CONNECT_SWAPPED);
  gtk_box_append(slots->bar, self->redraw);
  if (ensemble)
    add_settings(self, slots);
  rf_session_watch(session, "changed", update, slots->plot);
  update(slots->plot);
}
