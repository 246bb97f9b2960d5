#include "app/plot/domain-options.h"

#include "app/widgets/choice.h"
#include "app/widgets/dialogs.h"
#include "base/number.h"
#include "study/axes.h"
#include "study/fields.h"
#include "study/framing.h"
#include "view/results/pattern.h"

#include <glib/gi18n.h>

#define KEY "refugia-domain-options"

typedef enum { SIZE, CELLS, DISTURBANCE, SEED } Entry;
enum { ENTRIES = SEED + 1 };

typedef struct {
  RfPlot *plot;
  RfSession *session; /* the plot keeps it alive */
  const RfView *view;
  GtkWidget *variable, *popover, *shape, *start, *entries[ENTRIES], *problem;
} Options;

/* What is automatic is known once the plot has a pattern. */
static RfDomain domain_in_force(const Options *self) {
  const RfPattern *pattern = (const RfPattern *)rf_plot_scene(self->plot).survey;
  RfDomain wanted = rf_session_study(self->session)->domain;
  return pattern && rf_domains_equal(&pattern->survey.request.domain, &wanted) ? pattern->domain
                                                                               : wanted;
}

static char *entry_text(const RfStudy *study, const RfDomain *domain, Entry entry) {
  if (entry == DISTURBANCE || entry == SEED)
    return g_strdup(RF_SHOW(entry == SEED ? study->seed : study->disturbance, 0));
  GString *text = g_string_new(NULL);
  for (int side = 0; side < domain->dimensions; side++) {
    double number = entry == SIZE ? domain->size[side] : domain->cells[side];
    if (number > 0)
      g_string_append_printf(text, "%s%s", text->len ? " × " : "", RF_SHOW(number, 0));
  }
  return g_string_free(text, FALSE);
}

/* No invader, each alone, and all; then any other set that the study has. */
static guint64 invaders_at(const RfStudy *study, guint position) {
  guint n = study->model->n_states;
  return position == 0       ? 0
         : position <= n     ? (guint64)1 << (position - 1)
         : position == n + 1 ? G_MAXUINT64 >> (64 - n)
                             : study->domain.invaders;
}

static void show_starts(Options *self, const RfStudy *study) {
  const RfModel *model = study->model;
  g_autoptr(GPtrArray) items = g_ptr_array_new_with_free_func(g_free);
  guint selected = 0;
  while (invaders_at(study, selected) != study->domain.invaders)
    selected++;
  g_ptr_array_add(items, g_strdup(_("Everywhere")));
  for (int i = 0; i < model->n_states; i++)
    g_ptr_array_add(items, g_strdup_printf(_("Invasion by %s"), RF_PLAIN(model->states[i].name)));
  if (model->n_states > 1)
    g_ptr_array_add(items, g_strdup(_("Invasion by all")));
  if (selected == items->len)
    g_ptr_array_add(items, g_strdup(_("Invasion by several")));
  rf_choice_set_items(self->start, items);
  rf_choice_select(self->start, selected);
}

static void show_domain(RfPlot *plot) {
  Options *self = g_object_get_data(G_OBJECT(plot), KEY);
  const RfStudy *study = rf_session_study(self->session);
  RfDomain domain = domain_in_force(self);
  rf_choice_select(self->shape, domain.dimensions != 1);
  show_starts(self, study);
  for (int i = 0; i < ENTRIES; i++) {
    g_autofree char *text = entry_text(study, &study->domain, i);
    g_autofree char *automatic = entry_text(study, &domain, i);
    g_autofree char *hint =
        *automatic ? g_strdup_printf(_("automatic: %s"), automatic) : g_strdup(_("automatic"));
    gtk_editable_set_text(GTK_EDITABLE(self->entries[i]), text);
    gtk_entry_set_placeholder_text(GTK_ENTRY(self->entries[i]), i <= CELLS ? hint : "");
  }
  gtk_widget_set_visible(self->problem, FALSE);
}

static void update(RfPlot *plot) {
  Options *self = g_object_get_data(G_OBJECT(plot), KEY);
  const RfStudy *study = rf_session_study(self->session);
  const RfModel *model = study->model;
  if (!rf_view_applies(model, self->view, NULL))
    return;
  g_autoptr(GPtrArray) items = g_ptr_array_new_with_free_func(g_free);
  for (int i = 0; i < model->n_states; i++)
    g_ptr_array_add(items, g_strdup_printf("%s\t%s", RF_PLAIN(model->states[i].name),
                                           rf_translate(model->states[i].meaning)));
  rf_choice_set_items(self->variable, items);
  rf_choice_select(self->variable, rf_view_coloured_state(study, self->view));
  gtk_widget_set_visible(self->variable, model->n_states > 1);
  if (gtk_widget_get_visible(self->popover))
    show_domain(plot);
}

static void choose_variable(gpointer data, guint position) {
  Options *self = data;
  RfStudy *study = rf_session_edit(self->session);
  rf_view_set_third_state(rf_study_edit_view(study, self->view), study->model, (int)position);
  rf_session_commit(self->session, study, NULL, NULL);
}

static void choose_shape(gpointer data, guint position) {
  Options *self = data;
  RfStudy *study = rf_session_edit(self->session);
  double size = study->domain.size[0];
  rf_domain_set_size(&study->domain, (double[]){size, size}, (int)position + 1, NULL);
  rf_view_reset_zoom(rf_study_edit_view(study, self->view));
  rf_session_commit(self->session, study, NULL, NULL);
}

static void choose_start(gpointer data, guint position) {
  Options *self = data;
  RfStudy *study = rf_session_edit(self->session);
  study->domain.invaders = invaders_at(study, position);
  rf_session_commit(self->session, study, NULL, NULL);
}

static gboolean apply_entry(Options *self, RfStudy *study, Entry entry, GError **error) {
  const char *typed = gtk_editable_get_text(GTK_EDITABLE(self->entries[entry]));
  double value = 0;
  if (entry == DISTURBANCE || entry == SEED)
    return rf_number_parse_typed(typed, &value, error) &&
           rf_field_set_number(
               rf_fields_find(rf_study_fields, entry == SEED ? "seed" : "disturbance"), study,
               value, error);
  g_autoptr(GString) text = g_string_new(typed);
  g_string_replace(text, "×", " ", 0);
  g_strstrip(g_strdelimit(text->str, "x*", ' '));
  g_autoptr(GArray) numbers = rf_number_parse_list(*text->str ? text->str : "0", error);
  if (!numbers)
    return FALSE;
  int dimensions = gtk_drop_down_get_selected(GTK_DROP_DOWN(self->shape)) == 0 ? 1 : 2;
  if (numbers->len == 1 && dimensions == 2)
    g_array_append_val(numbers, (double){g_array_index(numbers, double, 0)});
  if (entry == SIZE)
    rf_view_reset_zoom(rf_study_edit_view(study, self->view));
  return (entry == SIZE ? rf_domain_set_size : rf_domain_set_cells)(
      &study->domain, (gpointer)numbers->data, (int)numbers->len, error);
}

/* A new size keeps the cells that stand beside it. */
static void enter(RfPlot *plot) {
  Options *self = g_object_get_data(G_OBJECT(plot), KEY);
  g_autoptr(RfStudy) study = rf_session_edit(self->session);
  g_autoptr(GError) error = NULL;
  gboolean any = FALSE;
  for (int i = 0; i < ENTRIES && !error; i++) {
    g_autofree char *present = entry_text(study, &study->domain, i);
    if (!g_str_equal(present, gtk_editable_get_text(GTK_EDITABLE(self->entries[i]))))
      any = apply_entry(self, study, i, &error);
  }
  if (any && !error)
    rf_session_commit(self->session, g_steal_pointer(&study), NULL, &error);
  gtk_label_set_text(GTK_LABEL(self->problem), error ? error->message : "");
  gtk_widget_set_visible(self->problem, error != NULL);
}

static void leave(RfPlot *plot) {
  const Options *self = g_object_get_data(G_OBJECT(plot), KEY);
  if (gtk_widget_get_mapped(GTK_WIDGET(self->plot)))
    enter(plot);
}

static GtkWidget *add_row(GtkGrid *grid, int row, const char *label, GtkWidget *control) {
  gtk_grid_attach(grid, g_object_new(GTK_TYPE_LABEL, "label", label, "xalign", 0.0, NULL), 0, row,
                  1, 1);
  gtk_grid_attach(grid, control, 1, row, 1, 1);
  rf_name_control(control, label);
  return control;
}

static GtkWidget *form_new(Options *self) {
  const char *labels[] = {_("Size"), _("Cells"), _("Disturbance"), _("Seed")};
  GtkGrid *grid =
      g_object_new(GTK_TYPE_GRID, "row-spacing", 6, "column-spacing", 12, "margin-start", 6,
                   "margin-end", 6, "margin-top", 6, "margin-bottom", 6, NULL);
  g_autoptr(GPtrArray) shapes = g_ptr_array_new();
  g_ptr_array_add(shapes, _("Interval"));
  g_ptr_array_add(shapes, _("Rectangle"));
  self->shape = add_row(grid, 0, _("Shape"), gtk_drop_down_new(NULL, NULL));
  self->start = add_row(grid, 1, _("Start"), gtk_drop_down_new(NULL, NULL));
  rf_choice_connect(self->shape, choose_shape, self);
  rf_choice_connect(self->start, choose_start, self);
  rf_choice_set_items(self->shape, shapes);
  for (int i = 0; i < ENTRIES; i++) {
    GtkEventController *focus = gtk_event_controller_focus_new();
    self->entries[i] =
        add_row(grid, 2 + i, labels[i], g_object_new(GTK_TYPE_ENTRY, "width-chars", 20, NULL));
    g_signal_connect_object(self->entries[i], "activate", G_CALLBACK(enter), self->plot,
                            G_CONNECT_SWAPPED);
    g_signal_connect_object(focus, "leave", G_CALLBACK(leave), self->plot, G_CONNECT_SWAPPED);
    gtk_widget_add_controller(self->entries[i], focus);
  }
  self->problem =
      g_object_new(GTK_TYPE_LABEL, "wrap", TRUE, "max-width-chars", 30, "xalign", 0.0, NULL);
  gtk_widget_add_css_class(self->problem, "error");
  gtk_grid_attach(grid, self->problem, 0, 2 + ENTRIES, 2, 1);
  return GTK_WIDGET(grid);
}

void rf_plot_add_domain_options(const RfPlotSlots *slots, RfSession *session, const RfView *view) {
  Options *self = g_memdup2(&(Options){slots->plot, session, view}, sizeof *self);
  g_object_set_data_full(G_OBJECT(slots->plot), KEY, self, g_free);
  self->variable = gtk_drop_down_new(NULL, NULL);
  rf_name_control(self->variable, _("Variable in colour"));
  rf_choice_connect(self->variable, choose_variable, self);
  gtk_box_prepend(slots->bar, self->variable);
  self->popover = g_object_new(GTK_TYPE_POPOVER, "child", form_new(self), NULL);
  GtkWidget *button =
      g_object_new(GTK_TYPE_MENU_BUTTON, "icon-name", "view-grid-symbolic", "has-frame", FALSE,
                   "valign", GTK_ALIGN_CENTER, "popover", self->popover, NULL);
  rf_name_control(button, _("Domain and start"));
  gtk_box_append(slots->bar, button);
  g_signal_connect_object(self->popover, "show", G_CALLBACK(show_domain), slots->plot,
                          G_CONNECT_SWAPPED);
  rf_session_watch(session, "changed", update, slots->plot);
  update(slots->plot);
}
