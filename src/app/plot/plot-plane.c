#include "app/plot/plot-plane.h"

#include "app/widgets/choice.h"
#include "app/widgets/dialogs.h"
#include "base/number.h"
#include "model/forcing.h"
#include "study/framing.h"

#include <glib/gi18n.h>

#define KEY "refugia-plane"

typedef struct {
  RfPlot *plot;
  RfSession *session; /* the plot keeps it alive */
  const RfView *view;
  GtkWidget *variable, *level, *falling;
  char shown_level[RF_TEXT_SIZE];
} Plane;

static RfVary plane_of(const Plane *self) {
  return rf_view_plane(rf_session_study(self->session), self->view);
}

static void update(RfPlot *plot) {
  Plane *self = g_object_get_data(G_OBJECT(plot), KEY);
  const RfStudy *study = rf_session_study(self->session);
  const RfModel *model = study->model;
  if (study->front != self->view)
    return;
  RfVary plane = plane_of(self);
  gboolean strobe = !isnan(rf_forcing_of(model, study->values).period);
  g_autoptr(GPtrArray) items = g_ptr_array_new_with_free_func(g_free);
  g_ptr_array_add(items, g_strdup(strobe ? _("Once a period") : _("Automatic")));
  for (int i = 0; i < model->n_states; i++)
    g_ptr_array_add(items, g_strdup_printf("%s\t%s", RF_PLAIN(model->states[i].name),
                                           rf_translate(model->states[i].meaning)));
  rf_choice_set_items(self->variable, items);
  rf_choice_select(self->variable, plane.index + 1);
  gtk_widget_set_visible(self->level, plane.index >= 0);
  gtk_widget_set_visible(self->falling, plane.index >= 0 || !strobe);
  gtk_check_button_set_active(GTK_CHECK_BUTTON(self->falling), plane.count < 0);
  RfNumberText level = rf_number_exact(plane.from);
  if (!g_str_equal(self->shown_level, isnan(plane.from) ? "" : level.text)) {
    g_strlcpy(self->shown_level, isnan(plane.from) ? "" : level.text, sizeof self->shown_level);
    gtk_editable_set_text(GTK_EDITABLE(self->level), self->shown_level);
  }
}

static void commit(const Plane *self, RfVary plane) {
  RfStudy *study = rf_session_edit(self->session);
  rf_view_set_plane(study, self->view, plane);
  rf_session_commit(self->session, study, NULL, NULL);
}

static void choose_variable(gpointer data, guint position) {
  commit(data, (RfVary){(int)position - 1, NAN, .count = plane_of(data).count});
}

static void turn_round(RfPlot *plot) {
  const Plane *self = g_object_get_data(G_OBJECT(plot), KEY);
  RfVary plane = plane_of(self);
  if (gtk_check_button_get_active(GTK_CHECK_BUTTON(self->falling)) != (plane.count < 0)) {
    plane.count = -plane.count;
    commit(self, plane);
  }
}

static void enter_level(RfPlot *plot) {
  const Plane *self = g_object_get_data(G_OBJECT(plot), KEY);
  const char *text = gtk_editable_get_text(GTK_EDITABLE(self->level));
  g_autoptr(GError) error = NULL;
  if (g_str_equal(text, self->shown_level))
    return;
  RfVary plane = plane_of(self);
  plane.from = NAN;
  if (*text == '\0' || rf_number_parse_typed(text, &plane.from, &error))
    commit(self, plane);
  else
    rf_show_toast(GTK_WIDGET(plot), error->message);
  gtk_editable_set_text(GTK_EDITABLE(self->level), self->shown_level);
}

void rf_plot_add_plane(const RfPlotSlots *slots, RfSession *session, const RfView *view) {
  if (!(view->offers & RF_OFFER_PLANE))
    return;
  Plane *self = g_memdup2(&(Plane){slots->plot, session, view}, sizeof *self);
  g_object_set_data_full(G_OBJECT(slots->plot), KEY, self, g_free);
  self->variable = gtk_drop_down_new(NULL, NULL);
  rf_name_control(self->variable, _("Variable of the section"));
  rf_choice_connect(self->variable, choose_variable, self);
  self->level = g_object_new(GTK_TYPE_ENTRY, "width-chars", 9, "max-width-chars", 12, "xalign", 1.0,
                             "placeholder-text", _("automatic"), NULL);
  rf_name_control(self->level, _("Level of the section"));
  self->falling = gtk_check_button_new_with_label(_("Falling"));
  GtkEventController *focus = gtk_event_controller_focus_new();
  g_signal_connect_object(self->level, "activate", G_CALLBACK(enter_level), self->plot,
                          G_CONNECT_SWAPPED);
  g_signal_connect_object(focus, "leave", G_CALLBACK(enter_level), self->plot, G_CONNECT_SWAPPED);
  g_signal_connect_object(self->falling, "toggled", G_CALLBACK(turn_round), self->plot,
                          G_CONNECT_SWAPPED);
  gtk_widget_add_controller(self->level, focus);

  GtkWidget *row = gtk_box_new(GTK_ORIENTATION_HORIZONTAL, 6);
  GtkWidget *parts[] = {gtk_label_new(_("Section")), self->variable, self->level, self->falling};
  gtk_widget_add_css_class(row, "panel-bar");
  for (gsize i = 0; i < G_N_ELEMENTS(parts); i++)
    gtk_box_append(GTK_BOX(row), parts[i]);
  gtk_box_append(slots->below, row);
  rf_session_watch(session, "changed", update, self->plot);
  update(self->plot);
}
