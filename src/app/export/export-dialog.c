#include "app/export/export-dialog.h"

#include "app/export/export-preview.h"
#include "app/export/export-tasks.h"
#include "app/export/field-form.h"
#include "app/export/panel-list.h"
#include "app/export/panel-values.h"
#include "app/widgets/choice.h"
#include "app/widgets/dialogs.h"
#include "base/number.h"
#include "config.h"
#include "figure/font.h"
#include "study/framing.h"
#include "study/panels.h"
#include "view/kinds/words.h"

#include <glib/gi18n.h>

struct _RfExportDialog {
  AdwWindow parent;
  RfExportPreview *preview;
  RfPanelList *list;
  GtkStack *tabs;
  AdwPreferencesGroup *panel_group;
  GtkLabel *status, *warning;
  GtkFlowBox *layer_box;
  GtkToggleButton *whole, *alone;
  GtkWidget *preset, *format, *unit, *font, *quantity, *value;
  GtkWidget *scope, *layout_group, *value_row, *transient_row, *fit_row, *stacked_row, *zlabel_row;
  GtkWidget *dpi_row, *editable_row, *study_row, *language_row, *layers_row;

  RfSession *session;
  RfFieldForm *form;
  RfPanelValues *values;
  GtkCheckButton *layers[RF_ROLES];
  GPtrArray *fonts;
  const RfView *plot; /* of the window, which can be exported alone beside the figure */
  gboolean updating;
};

G_DEFINE_FINAL_TYPE(RfExportDialog, rf_export_dialog, ADW_TYPE_WINDOW)

static const RfStudy *study_of(const RfExportDialog *self) {
  return rf_session_study(self->session);
}

/* The panel whose texts and axes are shown, or -1 for the plot alone. */
static int edited_panel(const RfExportDialog *self) {
  return gtk_toggle_button_get_active(self->alone) ? -1 : rf_panel_list_selected(self->list);
}

static const RfView *edited_view(const RfExportDialog *self) {
  return edited_panel(self) < 0 ? self->plot : study_of(self)->panels[edited_panel(self)].view;
}

static const RfStudy *edited_study(const RfExportDialog *self) {
  return edited_panel(self) < 0 ? study_of(self)
                                : rf_study_panel(study_of(self), edited_panel(self));
}

static char *describe_size(const RfExportSettings *settings, double height) {
  double width = settings->width, unit = settings->inches ? 25.4 : 1;
  if (height == 0)
    return g_strdup(_("Computing…"));
  g_autofree char *size = g_strdup_printf(settings->inches ? _("%s × %s in") : _("%s × %s mm"),
                                          RF_SHOW(width / unit, 4), RF_SHOW(height / unit, 4));
  if (!rf_format_is_raster(settings->format))
    return g_steal_pointer(&size);
  return g_strdup_printf(_("%s, %.0f × %.0f pixels"), size, width / 25.4 * settings->dpi,
                         height / 25.4 * settings->dpi);
}

static void update_status(GtkWidget *widget) {
  RfExportDialog *self = RF_EXPORT_DIALOG(widget);
  if (!self->form)
    return;
  const char *problem = rf_field_form_problem(self->form);
  const char *warning = rf_export_preview_warning(self->preview);
  gtk_label_set_text(self->warning, warning ? warning : "");
  gtk_widget_set_visible(GTK_WIDGET(self->warning), warning != NULL);
  problem = problem ? problem : rf_panel_values_problem(self->values);
  problem = problem ? problem : rf_export_preview_problem(self->preview);
  g_autofree char *size =
      describe_size(&study_of(self)->export, rf_export_preview_height(self->preview));
  gtk_label_set_text(self->status, problem ? problem : size);
  (problem ? gtk_widget_add_css_class : gtk_widget_remove_css_class)(GTK_WIDGET(self->status),
                                                                     "error");
  gtk_widget_action_set_enabled(widget, "export.save", !problem);
  gtk_widget_action_set_enabled(widget, "export.copy-image", !problem);
}

static void update_panels(RfExportDialog *self, const RfStudy *study) {
  gboolean alone = edited_panel(self) < 0;
  const RfView *view = edited_view(self);
  rf_export_preview_show_alone(self->preview, alone ? self->plot : NULL);
  gtk_widget_set_visible(self->scope, alone || !rf_panels_is_one_plot(study));
  gtk_widget_set_visible(GTK_WIDGET(self->list), !alone);
  g_autofree char *title =
      alone || study->n_panels == 1
          ? g_markup_escape_text(rf_view_name(view), -1)
          : g_markup_printf_escaped("(%c) %s", 'a' + edited_panel(self), rf_view_name(view));
  adw_preferences_group_set_title(self->panel_group, title);
  gtk_widget_set_visible(self->value_row, !alone);
  gtk_widget_set_visible(self->layout_group, !alone && study->n_panels > 1);
  rf_panel_values_show(self->values, rf_panel_list_selected(self->list));
  const RfModel *model = edited_study(self)->model;
  gtk_widget_set_visible(self->transient_row, rf_view_offers(model, view, RF_OFFER_TRANSIENT));
  gtk_widget_set_visible(self->fit_row, rf_view_offers(model, view, RF_OFFER_FIT));
  gtk_widget_set_visible(self->stacked_row, rf_view_offers(model, view, RF_OFFER_STRIPS));
  gtk_widget_set_visible(self->zlabel_row, rf_view_third_state(edited_study(self), view) >= 0 ||
                                               rf_view_offers(model, view, RF_OFFER_COLOUR));
  gboolean any_layers = FALSE;
  for (int role = 1; role < RF_ROLES; role++) {
    any_layers |= rf_view_has_layer(view, edited_study(self), role);
    gtk_widget_set_visible(gtk_widget_get_parent(GTK_WIDGET(self->layers[role])),
                           rf_view_has_layer(view, edited_study(self), role));
    gtk_check_button_set_label(self->layers[role], rf_reword(study->model, rf_role_name(role)));
    gtk_check_button_set_active(self->layers[role],
                                rf_view_shows(rf_study_view(edited_study(self), view), role));
  }
  gtk_widget_set_visible(self->layers_row, any_layers);
}

static void update(RfExportDialog *self) {
  if (!self->form)
    return;
  const RfExportSettings *settings = &study_of(self)->export;
  guint preset = 0, font = 0;
  for (guint i = 0; rf_presets[i].id; i++)
    preset = rf_preset_holds(&rf_presets[i], settings) ? i + 1 : preset;
  g_ptr_array_find_with_equal_func(self->fonts, settings->font, g_str_equal, &font);
  self->updating = TRUE;
  update_panels(self, study_of(self));
  self->updating = FALSE;
  rf_choice_select(self->preset, preset);
  rf_choice_select(self->format, settings->format);
  rf_choice_select(self->unit, settings->inches);
  rf_choice_select(self->font, font);
  gtk_widget_set_visible(self->dpi_row, rf_format_is_raster(settings->format));
  gtk_widget_set_visible(self->editable_row, settings->format == RF_FORMAT_SVG);
  gtk_widget_set_visible(self->study_row,
                         settings->format == RF_FORMAT_SVG || settings->format == RF_FORMAT_PNG);
  rf_field_form_show(self->form, edited_view(self), edited_panel(self));
  update_status(GTK_WIDGET(self));
}

static void commit(RfExportDialog *self, const RfExportSettings *settings) {
  RfStudy *study = rf_session_edit(self->session);
  study->export = *settings;
  rf_session_commit(self->session, study, NULL, NULL);
}

static void choose_preset(gpointer self, guint position) {
  RfExportSettings settings = study_of(self)->export;
  if (position > 0) {
    rf_preset_apply(&rf_presets[position - 1], &settings);
    commit(self, &settings);
  } else if (settings.max_height > 0) {
    settings.max_height = 0;
    commit(self, &settings);
  }
}

static void choose_format(gpointer self, guint position) {
  RfExportSettings settings = study_of(self)->export;
  settings.format = position;
  commit(self, &settings);
}

static void choose_unit(gpointer self, guint position) {
  RfExportSettings settings = study_of(self)->export;
  settings.inches = position > 0;
  commit(self, &settings);
}

static void choose_font(gpointer self, guint position) {
  RfExportSettings settings = study_of(self)->export;
  g_strlcpy(settings.font, RF_EXPORT_DIALOG(self)->fonts->pdata[position], sizeof settings.font);
  commit(self, &settings);
}

static void toggle_layer(RfExportDialog *self, GtkCheckButton *button) {
  for (int role = 1; role < RF_ROLES && !self->updating; role++) {
    if (self->layers[role] == button) {
      RfStudy *study = rf_session_edit(self->session);
      RfStudy *own = edited_panel(self) < 0 ? study : rf_panels_edit(study, edited_panel(self));
      rf_study_edit_view(own, edited_view(self))->hidden ^= 1U << role;
      rf_session_commit(self->session, study, NULL, NULL);
    }
  }
}

static void act(GtkWidget *widget, const char *action, GVariant *parameter) {
  RfExportDialog *self = RF_EXPORT_DIALOG(widget);
  g_autoptr(RfStudy) study = rf_export_preview_study(self->preview);
  gboolean caption = g_str_equal(action, "export.copy-caption");
  if (g_str_equal(action, "export.save")) {
    rf_export_figure(widget, study, rf_export_preview_results(self->preview));
  } else if (g_str_equal(action, "export.copy-image")) {
    rf_export_copy_image(widget, study, rf_export_preview_results(self->preview));
  } else if (g_str_equal(action, "export.data")) {
    rf_export_data(widget, edited_study(self), edited_view(self), NULL);
  } else {
    g_autofree char *text = caption ? rf_export_caption(study) : rf_export_command(study);
    gdk_clipboard_set_text(gtk_widget_get_clipboard(widget), text);
    rf_show_toast(widget, caption ? _("Caption copied") : _("Command copied"));
  }
}

static void step(GtkWidget *widget, const char *action, GVariant *parameter) {
  rf_session_undo(RF_EXPORT_DIALOG(widget)->session, g_str_equal(action, "export.redo"));
}

static GtkCheckButton *add_check(RfExportDialog *self, GtkFlowBox *box, const char *label,
                                 GCallback toggled) {
  GtkWidget *button = gtk_check_button_new_with_label(label);
  gtk_flow_box_append(box, button);
  gtk_widget_set_focusable(gtk_widget_get_parent(button), FALSE);
  g_signal_connect_swapped(button, "toggled", toggled, self);
  return GTK_CHECK_BUTTON(button);
}

static int compare_names(gconstpointer a, gconstpointer b) {
  return g_utf8_collate(*(char *const *)a, *(char *const *)b);
}

/* Those that journals ask for come first. They and the study's own are listed even if this computer
 * lacks them. */
static GPtrArray *list_fonts(const char *present) {
  GPtrArray *names = g_ptr_array_new_with_free_func(g_free);
  g_autofree PangoFontFamily **families = NULL;
  int count = 0;
  pango_font_map_list_families(pango_cairo_font_map_get_default(), &families, &count);
  const char *const first[] = {RF_DEFAULT_FONT, RF_FONT_ARIAL, RF_FONT_HELVETICA, RF_FONT_TIMES,
                               NULL};
  if (!g_strv_contains(first, present))
    g_ptr_array_add(names, g_strdup(present));
  for (int i = 0; i < count; i++) {
    const char *name = pango_font_family_get_name(families[i]);
    if (!g_str_equal(name, present) && !g_strv_contains(first, name) &&
        strlen(name) < RF_FONT_NAME_SIZE)
      g_ptr_array_add(names, g_strdup(name));
  }
  g_ptr_array_sort(names, compare_names);
  for (int i = 0; first[i]; i++)
    g_ptr_array_insert(names, i, g_strdup(first[i]));
  return names;
}

static void fill_choices(RfExportDialog *self) {
  g_autoptr(GPtrArray) presets = g_ptr_array_new();
  g_autoptr(GPtrArray) formats = g_ptr_array_new_with_free_func(g_free);
  g_autoptr(GPtrArray) units = g_ptr_array_new();
  g_ptr_array_add(presets, _("Custom"));
  for (const RfPreset *preset = rf_presets; preset->id; preset++)
    g_ptr_array_add(presets, _(preset->name));
  for (int format = 0; format < RF_FORMATS; format++)
    g_ptr_array_add(formats, g_ascii_strup(rf_format_extension(format), -1));
  g_ptr_array_add(units, _("mm"));
  g_ptr_array_add(units, _("inches"));
  self->fonts = list_fonts(study_of(self)->export.font);
  GtkWidget *widgets[] = {self->preset, self->format, self->unit, self->font};
  const GPtrArray *items[] = {presets, formats, units, self->fonts};
  const RfChosen handlers[] = {choose_preset, choose_format, choose_unit, choose_font};
  for (gsize i = 0; i < G_N_ELEMENTS(widgets); i++) {
    rf_choice_connect(widgets[i], handlers[i], self);
    rf_choice_set_items(widgets[i], items[i]);
  }
  for (int role = 1; role < RF_ROLES; role++)
    self->layers[role] =
        add_check(self, self->layer_box, rf_role_name(role), G_CALLBACK(toggle_layer));
}

/* The figure's first view if it is on the page that is shown, and otherwise the page's own. */
static const RfView *plot_of_page(const RfStudy *study) {
  const RfView *first = study->panels[0].view, *front = study->front;
  if (!study->enlarged && rf_view_applies(study->model, first, NULL) &&
      rf_view_leader(study->view_list, first) == rf_view_leader(study->view_list, front))
    return first;
  return rf_view_applies(study->model, front, NULL) ? front : study->view_list->opening;
}

static void choose_scope(RfExportDialog *self, const RfView *view) {
  RfStudy *study = rf_session_edit(self->session);
  self->plot = view ? view : plot_of_page(study);
  gboolean alone = !rf_panels_is_one_plot(study) &&
                   (view || (rf_panels_are_offered(study) &&
                             (study->enlarged || self->plot != study->panels[0].view)));
  if (rf_panels_is_one_plot(study))
    rf_study_reset_panels(study, self->plot);
  if (!alone && study->n_panels > 1)
    gtk_stack_set_visible_child_name(self->tabs, "panels");
  rf_session_commit(self->session, study, NULL, NULL);
  /* Translators: the name of a plot, such as "Time series". */
  g_autofree char *label = g_strdup_printf(_("%s alone"), rf_view_name(self->plot));
  gtk_button_set_label(GTK_BUTTON(self->alone), label);
  gtk_toggle_button_set_active(alone ? self->alone : self->whole, TRUE);
}

void rf_export_add_plot(GtkWidget *parent, RfSession *session, const RfView *view) {
  g_autoptr(RfStudy) study = rf_session_edit(session);
  g_autoptr(GError) error = NULL;
  gboolean added = rf_panels_add_plot(study, view, &error) &&
                   rf_session_commit(session, g_steal_pointer(&study), NULL, &error);
  g_autofree char *text = added
                              ? g_strdup_printf(_("Added as panel (%c). Export shows the figure."),
                                                'a' + rf_session_study(session)->n_panels - 1)
                              : g_strdup(error->message);
  rf_show_toast(parent, text);
}

void rf_export_dialog_show(GtkWidget *parent, RfSession *session, const RfView *view) {
  RfExportDialog *self =
      g_object_new(RF_TYPE_EXPORT_DIALOG, "transient-for", gtk_widget_get_root(parent), NULL);
  self->session = g_object_ref(session);
  choose_scope(self, view);
  rf_panel_list_attach(self->list, session);
  self->values =
      rf_panel_values_new(GTK_WIDGET(self), session, self->quantity, self->value, update_status);
  fill_choices(self);
  gtk_widget_set_visible(GTK_WIDGET(self->language_row),
                         !rf_language_is_english() || study_of(self)->export.translated);
  self->form = rf_field_form_new(GTK_WIDGET(self), session, update_status);
  rf_export_preview_attach(self->preview, session);
  rf_session_watch(session, "changed", update, self);
  update(self);
  gtk_window_present(GTK_WINDOW(self));
}

static void rf_export_dialog_dispose(GObject *object) {
  RfExportDialog *self = RF_EXPORT_DIALOG(object);
  g_clear_pointer(&self->form, rf_field_form_free);
  g_clear_pointer(&self->values, rf_panel_values_free);
  G_OBJECT_CLASS(rf_export_dialog_parent_class)->dispose(object);
  g_clear_pointer(&self->fonts, g_ptr_array_unref);
  g_clear_object(&self->session);
}

static void rf_export_dialog_class_init(RfExportDialogClass *klass) {
  static const char *const actions[] = {"export.save", "export.copy-image", "export.copy-caption",
                                        "export.copy-command", "export.data"};
  GtkWidgetClass *widget_class = GTK_WIDGET_CLASS(klass);
  G_OBJECT_CLASS(klass)->dispose = rf_export_dialog_dispose;
  g_type_ensure(RF_TYPE_EXPORT_PREVIEW);
  g_type_ensure(RF_TYPE_PANEL_LIST);
  gtk_widget_class_set_template_from_resource(widget_class, RESOURCE_PREFIX "/export-dialog.ui");
  gtk_widget_class_bind_template_child(widget_class, RfExportDialog, preview);
  gtk_widget_class_bind_template_child(widget_class, RfExportDialog, status);
  gtk_widget_class_bind_template_child(widget_class, RfExportDialog, warning);
  gtk_widget_class_bind_template_child(widget_class, RfExportDialog, list);
  gtk_widget_class_bind_template_child(widget_class, RfExportDialog, tabs);
  gtk_widget_class_bind_template_child(widget_class, RfExportDialog, panel_group);
  gtk_widget_class_bind_template_child(widget_class, RfExportDialog, scope);
  gtk_widget_class_bind_template_child(widget_class, RfExportDialog, whole);
  gtk_widget_class_bind_template_child(widget_class, RfExportDialog, alone);
  gtk_widget_class_bind_template_child(widget_class, RfExportDialog, layer_box);
  gtk_widget_class_bind_template_child(widget_class, RfExportDialog, preset);
  gtk_widget_class_bind_template_child(widget_class, RfExportDialog, format);
  gtk_widget_class_bind_template_child(widget_class, RfExportDialog, unit);
  gtk_widget_class_bind_template_child(widget_class, RfExportDialog, font);
  gtk_widget_class_bind_template_child(widget_class, RfExportDialog, quantity);
  gtk_widget_class_bind_template_child(widget_class, RfExportDialog, value);
  gtk_widget_class_bind_template_child(widget_class, RfExportDialog, value_row);
  gtk_widget_class_bind_template_child(widget_class, RfExportDialog, transient_row);
  gtk_widget_class_bind_template_child(widget_class, RfExportDialog, fit_row);
  gtk_widget_class_bind_template_child(widget_class, RfExportDialog, stacked_row);
  gtk_widget_class_bind_template_child(widget_class, RfExportDialog, zlabel_row);
  gtk_widget_class_bind_template_child(widget_class, RfExportDialog, layout_group);
  gtk_widget_class_bind_template_child(widget_class, RfExportDialog, dpi_row);
  gtk_widget_class_bind_template_child(widget_class, RfExportDialog, editable_row);
  gtk_widget_class_bind_template_child(widget_class, RfExportDialog, study_row);
  gtk_widget_class_bind_template_child(widget_class, RfExportDialog, language_row);
  gtk_widget_class_bind_template_child(widget_class, RfExportDialog, layers_row);
  gtk_widget_class_bind_template_callback(widget_class, update_status);
  gtk_widget_class_bind_template_callback(widget_class, update);
  gtk_widget_class_bind_template_callback(widget_class, gtk_window_close);
  gtk_widget_class_install_action(widget_class, "export.undo", NULL, step);
  gtk_widget_class_install_action(widget_class, "export.redo", NULL, step);
  gtk_widget_class_add_binding_action(widget_class, GDK_KEY_z, GDK_CONTROL_MASK, "export.undo",
                                      NULL);
  gtk_widget_class_add_binding_action(widget_class, GDK_KEY_z, GDK_CONTROL_MASK | GDK_SHIFT_MASK,
                                      "export.redo", NULL);
  for (gsize i = 0; i < G_N_ELEMENTS(actions); i++)
    gtk_widget_class_install_action(widget_class, actions[i], NULL, act);
  gtk_widget_class_add_binding_action(widget_class, GDK_KEY_Escape, 0, "window.close", NULL);
  gtk_widget_class_add_binding_action(widget_class, GDK_KEY_s, GDK_CONTROL_MASK, "export.save",
                                      NULL);
}

static void rf_export_dialog_init(RfExportDialog *self) {
  gtk_widget_init_template(GTK_WIDGET(self));
}
