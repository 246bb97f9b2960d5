#include "app/help/help.h"

#include "app/document/files.h"
#include "app/help/help-page.h"
#include "study/study-file.h"

#define KEY "refugia-help"

static const char *const files[] = {
    "tour.md",         "exercises.md", "window.md",    "figures.md",     "studies.md",
    "papers.md",       "kinds.md",     "equations.md", "model-files.md", "xppaut.md",
    "command-line.md", "numerics.md",  "stability.md", "long-run.md",    "bifurcations.md",
    "space.md",        "accuracy.md",  "speed.md",     "install.md",     "architecture.md"};

G_DECLARE_FINAL_TYPE(RfHelp, rf_help, RF, HELP, AdwWindow)

struct _RfHelp {
  AdwWindow parent;
  GtkListBox *contents;
  GtkScrolledWindow *scroller;
  AdwClamp *clamp;
  GtkWindow *main_window;
  char *anchor; /* the heading to scroll to */
};

G_DEFINE_FINAL_TYPE(RfHelp, rf_help, ADW_TYPE_WINDOW)

/* Waits for the page to be laid out. */
static gboolean scroll_to_anchor(GtkWidget *page, GdkFrameClock *clock, gpointer data) {
  RfHelp *self = data;
  if (gtk_widget_get_height(page) == 0)
    return G_SOURCE_CONTINUE;
  graphene_rect_t bounds;
  for (GtkWidget *child = gtk_widget_get_first_child(page); child;
       child = gtk_widget_get_next_sibling(child))
    if (g_str_equal(gtk_widget_get_name(child), self->anchor) &&
        gtk_widget_compute_bounds(child, page, &bounds))
      gtk_adjustment_set_value(gtk_scrolled_window_get_vadjustment(self->scroller),
                               bounds.origin.y);
  return G_SOURCE_REMOVE;
}

static gboolean follow_link(RfHelp *self, const char *link) {
  g_auto(GStrv) parts = g_strsplit(link, "#", 2);
  if (g_str_has_suffix(link, "." RF_STUDY_EXTENSION)) {
    g_autofree char *source = g_strconcat(RF_RESOURCE_SCHEME RF_MANUAL_PREFIX, link, NULL);
    rf_document_open(self->main_window, source);
    gtk_window_present(self->main_window);
    return TRUE;
  }
  g_free(self->anchor);
  self->anchor = g_strdup(parts[1] ? parts[1] : "");
  gtk_widget_grab_focus(GTK_WIDGET(self->scroller));
  for (int i = 0; i < (int)G_N_ELEMENTS(files); i++)
    if (g_str_equal(parts[0], files[i]))
      gtk_list_box_select_row(self->contents, gtk_list_box_get_row_at_index(self->contents, i));
  gtk_widget_add_tick_callback(adw_clamp_get_child(self->clamp), scroll_to_anchor, self, NULL);
  return TRUE;
}

static void page_chosen(RfHelp *self, GtkListBoxRow *row) {
  if (!row)
    return;
  adw_clamp_set_child(self->clamp, rf_help_page_new(files[gtk_list_box_row_get_index(row)],
                                                    G_CALLBACK(follow_link), self));
  gtk_adjustment_set_value(gtk_scrolled_window_get_vadjustment(self->scroller), 0);
}

void rf_help_show(GtkWindow *window) {
  RfHelp *self = g_object_get_data(G_OBJECT(window), KEY);
  if (!self) {
    /* Not transient, so that it can go behind the plots. */
    self = g_object_new(rf_help_get_type(), NULL);
    self->main_window = window;
    g_object_set_data_full(G_OBJECT(window), KEY, self, (GDestroyNotify)gtk_window_destroy);
  }
  gtk_window_present(GTK_WINDOW(self));
}

static void rf_help_finalize(GObject *object) {
  g_free(RF_HELP(object)->anchor);
  G_OBJECT_CLASS(rf_help_parent_class)->finalize(object);
}

static void rf_help_class_init(RfHelpClass *klass) {
  GtkWidgetClass *widget_class = GTK_WIDGET_CLASS(klass);
  G_OBJECT_CLASS(klass)->finalize = rf_help_finalize;
  gtk_widget_class_set_template_from_resource(widget_class, RESOURCE_PREFIX "/help.ui");
  gtk_widget_class_bind_template_child(widget_class, RfHelp, contents);
  gtk_widget_class_bind_template_child(widget_class, RfHelp, scroller);
  gtk_widget_class_bind_template_child(widget_class, RfHelp, clamp);
  gtk_widget_class_bind_template_callback(widget_class, page_chosen);
  gtk_widget_class_add_binding_action(widget_class, GDK_KEY_Escape, 0, "window.close", NULL);
  gtk_widget_class_add_binding_action(widget_class, GDK_KEY_w, GDK_CONTROL_MASK, "window.close",
                                      NULL);
}

static void rf_help_init(RfHelp *self) {
  gtk_widget_init_template(GTK_WIDGET(self));
  for (gsize i = 0; i < G_N_ELEMENTS(files); i++) {
    g_autofree char *title = rf_help_page_title(files[i]);
    GtkWidget *row =
        g_object_new(GTK_TYPE_LIST_BOX_ROW, "child",
                     g_object_new(GTK_TYPE_LABEL, "label", title, "xalign", 0.0, NULL), NULL);
    gtk_accessible_update_property(GTK_ACCESSIBLE(row), GTK_ACCESSIBLE_PROPERTY_LABEL, title, -1);
    gtk_list_box_append(self->contents, row);
  }
  gtk_list_box_select_row(self->contents, gtk_list_box_get_row_at_index(self->contents, 0));
}
