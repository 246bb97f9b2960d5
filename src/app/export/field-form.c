#include "app/export/field-form.h"

#include "base/number.h"
#include "study/fields.h"
#include "study/panels.h"
#include "view/view.h"

typedef struct {
  RfFieldForm *form;
  GtkWidget *widget;
  const RfField *field;
  gboolean of_view;
  char *problem;
} Binding;

struct RfFieldForm {
  GtkWidget *root;
  RfSession *session;
  void (*on_problem)(GtkWidget *root);
  GPtrArray *bindings;
  const RfView *view;
  int panel;
  const Binding *typing; /* the one whose change is being committed */
  gboolean showing;
};

static gpointer settings_of(const Binding *self, RfStudy *study) {
  const RfFieldForm *form = self->form;
  if (!self->of_view)
    return &study->export;
  return rf_study_edit_view(form->panel < 0 ? study : rf_panels_edit(study, form->panel),
                            form->view);
}

static double unit_of(const Binding *self, const RfStudy *study) {
  gboolean length =
      g_str_equal(self->field->name, "width") || g_str_equal(self->field->name, "height");
  return length && study->export.inches ? 25.4 : 1;
}

static gboolean read_widget(const Binding *self, RfStudy *study, GError **error) {
  const RfField *field = self->field;
  gpointer settings = settings_of(self, study);
  if (field->type == RF_FIELD_FLAG) {
    gboolean active = FALSE;
    g_object_get(self->widget, "active", &active, NULL);
    return rf_field_set_number(field, settings, active, error);
  }
  const char *text = gtk_editable_get_text(GTK_EDITABLE(self->widget));
  double value = field->automatic;
  if (field->type == RF_FIELD_TEXT)
    return rf_field_set_text(field, settings, text, error);
  if ((*text || value == field->least) && !rf_number_parse_typed(text, &value, error))
    return FALSE;
  return rf_field_set_number(
      field, settings, unit_of(self, study) == 1 ? value : rf_number_round(25.4 * value, 1e-4),
      error);
}

static void set_problem(Binding *self, const char *problem) {
  if (g_strcmp0(self->problem, problem) == 0)
    return;
  g_free(self->problem);
  self->problem = g_strdup(problem);
  (problem ? gtk_widget_add_css_class : gtk_widget_remove_css_class)(self->widget, "error");
  self->form->on_problem(self->form->root);
}

static void apply(Binding *self) {
  RfFieldForm *form = self->form;
  g_autoptr(GError) error = NULL;
  g_autoptr(RfStudy) study = rf_session_edit(form->session);
  form->typing = self;
  if (read_widget(self, study, &error))
    rf_session_commit(form->session, g_steal_pointer(&study), NULL, &error);
  form->typing = NULL;
  set_problem(self, error ? error->message : NULL);
}

/* A refused lower limit may become valid once the upper one has been raised. */
static void widget_changed(Binding *self) {
  const GPtrArray *bindings = self->form->bindings;
  if (self->form->showing)
    return;
  apply(self);
  for (guint i = 0; i < bindings->len && !self->problem; i++)
    if (((Binding *)bindings->pdata[i])->problem)
      apply(bindings->pdata[i]);
}

static void show_binding(const Binding *self, RfStudy *study) {
  const RfField *field = self->field;
  gconstpointer settings = settings_of(self, study);
  if (field->type == RF_FIELD_FLAG) {
    g_object_set(self->widget, "active", rf_field_number(field, settings) != 0, NULL);
    return;
  }
  double value = field->type == RF_FIELD_TEXT ? 0 : rf_field_number(field, settings),
         unit = unit_of(self, study);
  RfNumberText number = rf_number_shown(value / unit, unit == 1 ? 0 : 5);
  gboolean automatic = isnan(value) || (value == field->automatic && value != field->least);
  const char *text = field->type == RF_FIELD_TEXT ? rf_field_text(field, settings)
                     : automatic                  ? ""
                                                  : number.text;
  if (!g_str_equal(gtk_editable_get_text(GTK_EDITABLE(self->widget)), text))
    gtk_editable_set_text(GTK_EDITABLE(self->widget), text);
}

void rf_field_form_show(RfFieldForm *self, const RfView *view, int panel) {
  g_autoptr(RfStudy) study = rf_session_edit(self->session);
  self->view = view;
  self->panel = panel;
  self->showing = TRUE;
  /* Positions have linear axes. Only a profile that stands alone has another. */
  gboolean spatial = view->display->gesture == RF_GESTURE_DISTURB;
  for (guint i = 0; i < self->bindings->len; i++) {
    Binding *binding = self->bindings->pdata[i];
    if (binding == self->typing || (self->typing && binding->problem))
      continue;
    show_binding(binding, study);
    set_problem(binding, NULL);
    if (g_str_equal(binding->field->name, "logx"))
      gtk_widget_set_visible(binding->widget, !spatial);
    if (g_str_equal(binding->field->name, "logy"))
      gtk_widget_set_visible(binding->widget,
                             !spatial ||
                                 !rf_view_shows(settings_of(binding, study), RF_ROLE_SPACE_TIME));
  }
  self->showing = FALSE;
}

const char *rf_field_form_problem(const RfFieldForm *self) {
  for (guint i = 0; i < self->bindings->len; i++)
    if (((Binding *)self->bindings->pdata[i])->problem)
      return ((Binding *)self->bindings->pdata[i])->problem;
  return NULL;
}

static void find_widgets(RfFieldForm *self, GtkWidget *widget) {
  const RfField *of_view = rf_fields_find(rf_view_fields, gtk_widget_get_name(widget));
  const RfField *field =
      of_view ? of_view : rf_fields_find(rf_export_fields, gtk_widget_get_name(widget));
  if (field) {
    Binding *binding =
        g_memdup2(&(Binding){self, g_object_ref(widget), field, of_view != NULL}, sizeof *binding);
    g_ptr_array_add(self->bindings, binding);
    g_signal_connect_swapped(widget, field->type == RF_FIELD_FLAG ? "notify::active" : "changed",
                             G_CALLBACK(widget_changed), binding);
  }
  for (GtkWidget *child = gtk_widget_get_first_child(widget); child && !field;
       child = gtk_widget_get_next_sibling(child))
    find_widgets(self, child);
}

static void binding_free(gpointer data) {
  Binding *self = data;
  g_signal_handlers_disconnect_by_data(self->widget, self);
  g_object_unref(self->widget);
  g_free(self->problem);
  g_free(self);
}

RfFieldForm *rf_field_form_new(GtkWidget *root, RfSession *session,
                               void (*on_problem)(GtkWidget *root)) {
  RfFieldForm *self = g_memdup2(
      &(RfFieldForm){root, session, on_problem, g_ptr_array_new_with_free_func(binding_free)},
      sizeof *self);
  find_widgets(self, root);
  return self;
}

void rf_field_form_free(RfFieldForm *self) {
  g_ptr_array_unref(self->bindings);
  g_free(self);
}
