#include "app/plot/plot-panel.h"

#include "app/export/export-dialog.h"
#include "app/export/export-tasks.h"
#include "app/plot/growing.h"
#include "app/plot/plot-input.h"
#include "app/plot/plot-noise.h"
#include "app/plot/plot-options.h"
#include "app/plot/plot-plane.h"
#include "app/plot/plot-turn.h"
#include "app/plot/related.h"
#include "app/preferences.h"
#include "app/widgets/choice.h"
#include "app/widgets/dialogs.h"
#include "app/widgets/theme.h"
#include "config.h"
#include "study/axes.h"
#include "study/framing.h"
#include "view/explain.h"
#include "view/kinds/words.h"

#include <glib/gi18n.h>

enum { WORDLESS_MS = 400 }; /* a quicker survey shows only its bar */

struct _RfPlotPanel {
  AdwBin parent;
  GtkLabel *title, *readout, *sentence, *terms, *status;
  GtkWidget *x_choice, *y_choice, *log, *hint, *reset, *enlarge, *more, *explanation;
  GtkProgressBar *progress;
  GMenu *related, *layers, *framing, *saving;
  GtkBox *options, *option_rows;
  RfPlot *plot;

  RfSession *session;
  const RfView *view;
  gboolean compact;
  GSimpleActionGroup *actions;
  const RfKindWords *words; /* in which the layers are named */
  guint status_timer;
};

G_DEFINE_FINAL_TYPE(RfPlotPanel, rf_plot_panel, ADW_TYPE_BIN)

static void choose(RfPlotPanel *self, int axis, guint position) {
  RfStudy *study = rf_session_edit(self->session);
  g_autoptr(GArray) choices = rf_axis_choices(study->model, self->view, axis);
  RfViewSettings *settings = rf_study_edit_view(study, self->view);
  /* The period comes after the variables. */
  if (axis == 1 && settings->period != (position == choices->len)) {
    settings->period = position == choices->len;
    settings->axes[1] = (RfAxisSettings){settings->axes[1].index, NAN, NAN};
  }
  if (position < choices->len)
    rf_axis_choose(study, self->view, axis, g_array_index(choices, int, position));
  rf_session_commit(self->session, study, NULL, NULL);
}

static void choose_x(gpointer self, guint position) {
  choose(self, 0, position);
}

static void choose_y(gpointer self, guint position) {
  choose(self, 1, position);
}

static void update_choice(RfPlotPanel *self, const RfStudy *study, int axis) {
  GtkWidget *widget = axis ? self->y_choice : self->x_choice;
  g_autoptr(GArray) choices = rf_axis_choices(study->model, self->view, axis);
  gboolean both_states =
      self->view->axes[0].kind == RF_AXIS_STATE && self->view->axes[1].kind == RF_AXIS_STATE;
  gboolean period = axis == 1 && rf_view_offers(study->model, self->view, RF_OFFER_PERIOD);
  gtk_widget_set_visible(widget, !self->compact &&
                                     choices->len + period > (both_states ? 2U : 1U) &&
                                     rf_view_third_state(study, self->view) < 0);
  if (!gtk_widget_get_visible(widget))
    return;
  g_autoptr(GPtrArray) items = g_ptr_array_new_with_free_func(g_free);
  guint selected = 0;
  for (guint i = 0; i < choices->len; i++) {
    int index = g_array_index(choices, int, i);
    const RfQuantity *quantity = rf_axis_quantity_at(study->model, self->view, axis, index);
    g_ptr_array_add(items, g_strdup_printf("%s %s\t%s", axis ? "↕" : "↔", RF_PLAIN(quantity->name),
                                           rf_translate(quantity->meaning)));
    selected = index == rf_study_view(study, self->view)->axes[axis].index ? i : selected;
  }
  if (period)
    g_ptr_array_add(items, g_strdup_printf("↕ %s\t%s", _("Period"), _("the length of one cycle")));
  rf_choice_set_items(widget, items);
  rf_choice_select(widget,
                   period && rf_view_shows_period(study, self->view) ? choices->len : selected);
}

static GSimpleAction *action_named(RfPlotPanel *self, const char *name) {
  return G_SIMPLE_ACTION(g_action_map_lookup_action(G_ACTION_MAP(self->actions), name));
}

/* Not during a drag: another sentence may take another line, and move the plot. */
static void explain(RfPlotPanel *self) {
  if (!self->session || rf_session_is_held(self->session))
    return;
  RfScene scene = rf_plot_scene(self->plot);
  const char *sentence = rf_explain_briefly(self->view, &scene);
  if (!g_str_equal(gtk_label_get_text(self->sentence), sentence))
    gtk_label_set_text(self->sentence, sentence);
  gtk_widget_set_visible(GTK_WIDGET(self->sentence), *sentence != '\0');
}

static void append_if_enabled(GMenu *menu, const char *label, const char *action) {
  g_autoptr(GMenuItem) item = g_menu_item_new(label, action);
  g_menu_item_set_attribute(item, "hidden-when", "s", "action-disabled");
  g_menu_append_item(menu, item);
}

/* In the words of the model's kind. */
static void name_layers(RfPlotPanel *self, const RfModel *model) {
  if (self->words == rf_words_of(model))
    return;
  self->words = rf_words_of(model);
  g_menu_remove_all(self->layers);
  for (int role = 1; role < RF_ROLES; role++) {
    if (!rf_view_has_role(self->view, role))
      continue;
    g_autofree char *action = g_strconcat("plot.", rf_role_id(role), NULL);
    gboolean handle = role == RF_ROLE_MARKER && rf_view_marker_is_handle(self->view);
    append_if_enabled(
        self->layers,
        handle ? _("Marker in Exported Figures") : rf_reword(model, rf_role_name(role)), action);
  }
}

static void update(RfPlotPanel *self) {
  const RfStudy *study = rf_session_study(self->session);
  const RfViewSettings *settings = rf_study_view(study, self->view);
  gboolean enlarged = study->enlarged && study->front == self->view && !self->compact;
  gboolean in_turn =
      !study->enlarged && rf_related_is_in_turn(self->view, self->compact ? NULL : study->front);
  gtk_widget_set_visible(GTK_WIDGET(self),
                         (enlarged || in_turn) && rf_view_applies(study->model, self->view, NULL));
  explain(self);
  name_layers(self, study->model);
  update_choice(self, study, 0);
  update_choice(self, study, 1);
  rf_related_update(G_ACTION_MAP(self->actions), study, self->view);
  gtk_label_set_text(self->title, rf_view_title(self->view, study->model));
  const RfFurtherData *further = self->view->display->further_data;
  if (further && further->applies)
    g_simple_action_set_enabled(action_named(self, "further-data"), further->applies(study->model));
  g_simple_action_set_enabled(action_named(self, "reset"), rf_view_is_zoomed(settings));
  gtk_widget_set_visible(self->reset, rf_view_is_zoomed(settings));
  g_simple_action_set_state(action_named(self, "log"),
                            g_variant_new_boolean(rf_view_third_state(study, self->view) >= 0
                                                      ? settings->z.log
                                                      : settings->axes[1].log));
  for (int role = 1; role < RF_ROLES; role++) {
    if (!rf_view_has_role(self->view, role))
      continue;
    GSimpleAction *action = action_named(self, rf_role_id(role));
    g_simple_action_set_state(action, g_variant_new_boolean(rf_view_shows(settings, role)));
    g_simple_action_set_enabled(action, rf_view_has_layer(self->view, study, role));
  }
  const char *icon = enlarged ? "view-restore-symbolic" : "view-fullscreen-symbolic";
  if (g_strcmp0(gtk_button_get_icon_name(GTK_BUTTON(self->enlarge)), icon) != 0) {
    g_autofree char *name =
        g_strdup_printf(enlarged ? _("Restore: %s") : _("Enlarge: %s"), rf_view_name(self->view));
    gtk_button_set_icon_name(GTK_BUTTON(self->enlarge), icon);
    rf_name_control(self->enlarge, name);
  }
}

/* All the actions that change how the view looks. */
static void change_view(GSimpleAction *action, GVariant *parameter, gpointer data) {
  RfPlotPanel *self = data;
  RfStudy *study = rf_session_edit(self->session);
  RfViewSettings *settings = rf_study_edit_view(study, self->view);
  const char *name = g_action_get_name(G_ACTION(action));
  RfRole role = RF_ROLE_ALWAYS;
  if (g_str_equal(name, "reset")) {
    rf_view_reset_zoom(settings);
  } else if (g_str_equal(name, "log")) {
    RfAxisSettings *upright =
        rf_view_third_state(study, self->view) >= 0 ? &settings->z : &settings->axes[1];
    upright->log = !upright->log;
    upright->low = upright->high = NAN;
    *settings->strip_limits = '\0';
  } else if (g_str_equal(name, "enlarge")) {
    study->enlarged = !study->enlarged;
    study->front = self->view;
  } else if (rf_role_from_id(name, &role, NULL)) {
    settings->hidden ^= 1U << role;
  }
  rf_session_commit(self->session, study, NULL, NULL);
}

static void export_figure(GSimpleAction *action, GVariant *parameter, gpointer data) {
  RfPlotPanel *self = data;
  rf_export_dialog_show(data, self->session, self->view);
}

static void add_to_figure(GSimpleAction *action, GVariant *parameter, gpointer data) {
  RfPlotPanel *self = data;
  rf_export_add_plot(data, self->session, self->view);
}

static void save_data(GSimpleAction *action, GVariant *parameter, gpointer data) {
  RfPlotPanel *self = data;
  rf_export_data(data, rf_session_study(self->session), self->view, NULL);
}

static void save_further_data(GSimpleAction *action, GVariant *parameter, gpointer data) {
  RfPlotPanel *self = data;
  rf_export_data(data, rf_session_study(self->session), self->view,
                 self->view->display->further_data);
}

static gboolean reveal_status(gpointer data) {
  RfPlotPanel *self = data;
  self->status_timer = 0;
  gtk_widget_set_visible(GTK_WIDGET(self->status), TRUE);
  return G_SOURCE_REMOVE;
}

/* In the middle of axes that are still empty, and then out of the way. */
static void show_status(RfPlotPanel *self, double share) {
  GtkWidget *status = GTK_WIDGET(self->status);
  gboolean empty = !rf_plot_has_survey(self->plot) && !self->view->display->backdrop;
  /* Translators: a percentage. */
  g_autofree char *text = g_strdup_printf(_("Computing… %d%%"), (int)(100 * share));
  gtk_label_set_text(self->status, text);
  gtk_widget_set_halign(status, empty ? GTK_ALIGN_CENTER : GTK_ALIGN_START);
  gtk_widget_set_valign(status, empty ? GTK_ALIGN_CENTER : GTK_ALIGN_END);
  if (share == 0 || share >= 1)
    g_clear_handle_id(&self->status_timer, g_source_remove);
  if (share >= 1)
    gtk_widget_set_visible(status, FALSE);
  else if (!self->status_timer && !gtk_widget_get_visible(status))
    self->status_timer = g_timeout_add(WORDLESS_MS, reveal_status, self);
}

static void show_progress(RfPlotPanel *self) {
  double share = 1;
  g_object_get(self->plot, "progress", &share, NULL);
  gtk_progress_bar_set_fraction(self->progress, share);
  gtk_widget_set_visible(GTK_WIDGET(self->progress), share < 1);
  show_status(self, share);
  if (share >= 1)
    explain(self);
}

static void show_readout(RfPlotPanel *self) {
  g_autofree char *markup = NULL;
  g_object_get(self->plot, "readout", &markup, NULL);
  rf_label_set_markup(self->readout, markup ? markup : "");
  gtk_widget_set_visible(GTK_WIDGET(self->readout), markup != NULL);
}

static void fill_terms(GtkMenuButton *button, gpointer data) {
  RfPlotPanel *self = data;
  RfScene scene = rf_plot_scene(self->plot);
  g_autofree char *terms = rf_explain_terms(self->view, &scene);
  gboolean in_space = rf_view_third_state(rf_session_study(self->session), self->view) >= 0;
  g_autoptr(GString) text = g_string_new(NULL);
  g_string_printf(text, "%s\n%s", terms,
                  in_space ? rf_turning_hint() : rf_gesture_hint(self->view->display->gesture));
  g_string_replace(text, "\n", "\n\n", 0);
  gtk_label_set_text(self->terms, text->str);
}

int rf_plot_panel_bar_width(RfPlotPanel *self) {
  int natural = 0;
  gtk_widget_measure(gtk_widget_get_parent(GTK_WIDGET(self->title)), GTK_ORIENTATION_HORIZONTAL, -1,
                     NULL, &natural, NULL, NULL);
  return natural;
}

void rf_plot_panel_attach(RfPlotPanel *self, RfSession *session) {
  self->session = g_object_ref(session);
  for (int role = 1; role < RF_ROLES; role++) {
    if (!rf_view_has_role(self->view, role))
      continue;
    GActionEntry entry = {rf_role_id(role), change_view, NULL, "true"};
    g_action_map_add_action_entries(G_ACTION_MAP(self->actions), &entry, 1, self);
  }
  rf_related_offer(G_ACTION_MAP(self->actions), self->related,
                   GTK_BOX(gtk_widget_get_parent(self->enlarge)), session, self->view);
  if (self->view->display->further_data)
    append_if_enabled(self->saving, _(self->view->display->further_data->label),
                      "plot.further-data");
  g_simple_action_set_enabled(action_named(self, "log"), self->view->display->log != RF_LOG_NEVER);
  g_autofree char *about = g_strdup_printf(_("Explain: %s"), rf_view_name(self->view));
  rf_name_control(self->hint, about);
  g_autofree char *menu = g_strdup_printf(_("Menu: %s"), rf_view_name(self->view));
  rf_name_control(self->more, menu);
  gtk_menu_button_set_create_popup_func(GTK_MENU_BUTTON(self->hint), fill_terms, self, NULL);
  if (!self->compact)
    rf_preferences_bind_explanation(self->explanation);
  gtk_widget_set_visible(self->hint, !self->compact);
  gtk_widget_set_visible(self->log, self->view->display->log == RF_LOG_BUTTON && !self->compact);
  rf_choice_connect(self->x_choice, choose_x, self);
  rf_choice_connect(self->y_choice, choose_y, self);
  rf_plot_attach(self->plot, session, self->view, self->compact);
  rf_plot_add_input(self->plot, session, self->view);
  RfPlotSlots slots = {self->plot,    G_ACTION_MAP(self->actions), self->framing,
                       self->options, self->option_rows,           self->compact};
  rf_plot_add_options(&slots, session, self->view);
  rf_plot_add_growing(&slots, session, self->view);
  rf_plot_add_plane(&slots, session, self->view);
  rf_plot_add_noise(&slots, session, self->view);
  rf_session_watch(session, "changed", update, self);
  rf_session_watch(session, "computed", explain, self);
  rf_session_watch(session, "released", explain, self);
  update(self);
}

GtkWidget *rf_plot_panel_new(const RfView *view, gboolean compact) {
  RfPlotPanel *self = g_object_new(RF_TYPE_PLOT_PANEL, NULL);
  self->view = view;
  self->compact = compact;
  return GTK_WIDGET(self);
}

static void rf_plot_panel_dispose(GObject *object) {
  RfPlotPanel *self = RF_PLOT_PANEL(object);
  G_OBJECT_CLASS(rf_plot_panel_parent_class)->dispose(object);
  g_clear_handle_id(&self->status_timer, g_source_remove);
  g_clear_object(&self->actions);
  g_clear_object(&self->session);
}

static void rf_plot_panel_class_init(RfPlotPanelClass *klass) {
  GObjectClass *object_class = G_OBJECT_CLASS(klass);
  GtkWidgetClass *widget_class = GTK_WIDGET_CLASS(klass);
  object_class->dispose = rf_plot_panel_dispose;
  g_type_ensure(RF_TYPE_PLOT);
  gtk_widget_class_set_template_from_resource(widget_class, RESOURCE_PREFIX "/plot-panel.ui");
  gtk_widget_class_bind_template_child(widget_class, RfPlotPanel, title);
  gtk_widget_class_bind_template_child(widget_class, RfPlotPanel, readout);
  gtk_widget_class_bind_template_child(widget_class, RfPlotPanel, x_choice);
  gtk_widget_class_bind_template_child(widget_class, RfPlotPanel, y_choice);
  gtk_widget_class_bind_template_child(widget_class, RfPlotPanel, log);
  gtk_widget_class_bind_template_child(widget_class, RfPlotPanel, hint);
  gtk_widget_class_bind_template_child(widget_class, RfPlotPanel, terms);
  gtk_widget_class_bind_template_child(widget_class, RfPlotPanel, explanation);
  gtk_widget_class_bind_template_child(widget_class, RfPlotPanel, sentence);
  gtk_widget_class_bind_template_child(widget_class, RfPlotPanel, reset);
  gtk_widget_class_bind_template_child(widget_class, RfPlotPanel, enlarge);
  gtk_widget_class_bind_template_child(widget_class, RfPlotPanel, more);
  gtk_widget_class_bind_template_child(widget_class, RfPlotPanel, progress);
  gtk_widget_class_bind_template_child(widget_class, RfPlotPanel, status);
  gtk_widget_class_bind_template_child(widget_class, RfPlotPanel, related);
  gtk_widget_class_bind_template_child(widget_class, RfPlotPanel, layers);
  gtk_widget_class_bind_template_child(widget_class, RfPlotPanel, framing);
  gtk_widget_class_bind_template_child(widget_class, RfPlotPanel, saving);
  gtk_widget_class_bind_template_child(widget_class, RfPlotPanel, options);
  gtk_widget_class_bind_template_child(widget_class, RfPlotPanel, option_rows);
  gtk_widget_class_bind_template_child(widget_class, RfPlotPanel, plot);
  gtk_widget_class_bind_template_callback(widget_class, show_progress);
  gtk_widget_class_bind_template_callback(widget_class, show_readout);
}

static void rf_plot_panel_init(RfPlotPanel *self) {
  static const GActionEntry entries[] = {{"reset", change_view},
                                         {"log", change_view, NULL, "false"},
                                         {"enlarge", change_view},
                                         {"export", export_figure},
                                         {"add", add_to_figure},
                                         {"data", save_data},
                                         {"further-data", save_further_data}};
  /* Before the template: its buttons look for their actions only once. */
  self->actions = g_simple_action_group_new();
  g_action_map_add_action_entries(G_ACTION_MAP(self->actions), entries, G_N_ELEMENTS(entries),
                                  self);
  gtk_widget_insert_action_group(GTK_WIDGET(self), "plot", G_ACTION_GROUP(self->actions));
  gtk_widget_init_template(GTK_WIDGET(self));
  rf_keep_left_to_right(self->readout);
}
