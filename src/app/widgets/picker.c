#include "app/widgets/picker.h"

#include "config.h"

#include <glib/gi18n.h>

struct _RfPicker {
  AdwBin parent;
  GtkWidget *button, *popover, *search;
  GtkLabel *label;
  GtkListBox *list;
  GArray *items;
  guint selected;
  RfChosen chosen;
  gpointer owner;
};

G_DEFINE_FINAL_TYPE(RfPicker, rf_picker, ADW_TYPE_BIN)

static void item_clear(gpointer data) {
  RfPickerItem *item = data;
  g_free(item->group);
  g_free(item->name);
  g_free(item->note);
  g_free(item->keywords);
}

GArray *rf_picker_items_new(void) {
  GArray *items = g_array_new(FALSE, FALSE, sizeof(RfPickerItem));
  g_array_set_clear_func(items, item_clear);
  return items;
}

static const RfPickerItem *item_of(const RfPicker *self, GtkListBoxRow *row) {
  return &g_array_index(self->items, RfPickerItem, gtk_list_box_row_get_index(row));
}

/* Each word that is typed must begin a word of the text, whatever its case and accents. */
static gboolean matches(const RfPicker *self, const char *text) {
  return text && g_str_match_string(gtk_editable_get_text(GTK_EDITABLE(self->search)), text, TRUE);
}

static gboolean is_found(GtkListBoxRow *row, gpointer self) {
  const RfPickerItem *item = item_of(self, row);
  g_autofree char *text =
      g_strjoin(" ", item->name, item->note ? item->note : "", item->keywords, NULL);
  return matches(self, text);
}

static void set_header(GtkListBoxRow *row, GtkListBoxRow *before, gpointer self) {
  const char *group = item_of(self, row)->group;
  GtkWidget *header = NULL;
  if (before ? g_strcmp0(group, item_of(self, before)->group) != 0 : group != NULL)
    header =
        group ? g_object_new(GTK_TYPE_LABEL, "label", group, "xalign", 0.0, "css-classes",
                             (const char *[]){"caption-heading", "dim-label", "picker-group", NULL},
                             NULL)
              : gtk_separator_new(GTK_ORIENTATION_HORIZONTAL);
  gtk_list_box_row_set_header(row, header);
}

static GtkWidget *row_new(const RfPickerItem *item, gboolean selected) {
  GtkWidget *box = gtk_box_new(GTK_ORIENTATION_HORIZONTAL, 8);
  gtk_box_append(GTK_BOX(box), g_object_new(GTK_TYPE_LABEL, "label", item->name, "ellipsize",
                                            PANGO_ELLIPSIZE_END, "max-width-chars", 36, NULL));
  if (item->note)
    gtk_box_append(GTK_BOX(box),
                   g_object_new(GTK_TYPE_LABEL, "label", item->note, "ellipsize",
                                PANGO_ELLIPSIZE_MIDDLE, "max-width-chars", 28, "css-classes",
                                (const char *[]){"dim-label", NULL}, NULL));
  if (selected)
    gtk_box_append(GTK_BOX(box), gtk_image_new_from_icon_name("object-select-symbolic"));
  GtkWidget *row = g_object_new(GTK_TYPE_LIST_BOX_ROW, "child", box, NULL);
  gtk_accessible_update_property(GTK_ACCESSIBLE(row), GTK_ACCESSIBLE_PROPERTY_LABEL, item->name,
                                 -1);
  return row;
}

static void empty(RfPicker *self) {
  for (GtkListBoxRow *row = NULL; (row = gtk_list_box_get_row_at_index(self->list, 0));)
    gtk_list_box_remove(self->list, GTK_WIDGET(row));
}

/* The rows exist only while the list is open. */
static void fill(RfPicker *self) {
  for (guint i = 0; i < self->items->len; i++)
    gtk_list_box_append(self->list,
                        row_new(&g_array_index(self->items, RfPickerItem, i), i == self->selected));
}

static void opened(RfPicker *self) {
  gtk_editable_set_text(GTK_EDITABLE(self->search), "");
  empty(self);
  fill(self);
  gtk_widget_grab_focus(self->search);
}

static void row_activated(RfPicker *self, GtkListBoxRow *row) {
  guint position = gtk_list_box_row_get_index(row);
  gtk_popover_popdown(GTK_POPOVER(self->popover));
  if (position != self->selected)
    self->chosen(self->owner, position);
}

/* Enter takes the first item whose own name is found, or else the first that is shown. */
static void search_activated(RfPicker *self) {
  GtkListBoxRow *best = NULL;
  for (int i = (int)self->items->len - 1; i >= 0; i--) {
    GtkListBoxRow *row = gtk_list_box_get_row_at_index(self->list, i);
    if (is_found(row, self) && (!best || matches(self, item_of(self, row)->name) ||
                                !matches(self, item_of(self, best)->name)))
      best = row;
  }
  if (!*gtk_editable_get_text(GTK_EDITABLE(self->search)))
    gtk_popover_popdown(GTK_POPOVER(self->popover));
  else if (best)
    row_activated(self, best);
}

/* From the search, the down arrow goes to the first item that is shown. */
static gboolean search_key_pressed(RfPicker *self, guint key) {
  for (guint i = 0; (key == GDK_KEY_Down || key == GDK_KEY_KP_Down) && i < self->items->len; i++) {
    GtkListBoxRow *row = gtk_list_box_get_row_at_index(self->list, (int)i);
    if (is_found(row, self))
      return gtk_widget_grab_focus(GTK_WIDGET(row));
  }
  return FALSE;
}

/* Past the top of the list is the search; past its end, nothing. */
static gboolean list_ended(RfPicker *self, GtkDirectionType direction) {
  if (direction == GTK_DIR_UP)
    gtk_widget_grab_focus(self->search);
  return TRUE;
}

void rf_picker_connect(RfPicker *self, RfChosen chosen, gpointer owner) {
  self->chosen = chosen;
  self->owner = owner;
}

static gboolean same_names(const GArray *a, const GArray *b) {
  gboolean same = a->len == b->len;
  for (guint i = 0; same && i < a->len; i++)
    same =
        g_str_equal(g_array_index(a, RfPickerItem, i).name, g_array_index(b, RfPickerItem, i).name);
  return same;
}

void rf_picker_set(RfPicker *self, GArray *items, guint selected) {
  gboolean stale = selected != self->selected || !same_names(items, self->items);
  if (stale)
    empty(self);
  g_array_unref(self->items);
  self->items = items;
  self->selected = selected;
  if (!stale)
    return;
  const char *name = g_array_index(items, RfPickerItem, selected).name;
  gtk_label_set_text(self->label, name);
  gtk_label_set_ellipsize(self->label,
                          g_utf8_strlen(name, -1) > 5 ? PANGO_ELLIPSIZE_END : PANGO_ELLIPSIZE_NONE);
  if (gtk_widget_get_visible(self->popover))
    fill(self);
}

static void rf_picker_finalize(GObject *object) {
  g_array_unref(RF_PICKER(object)->items);
  G_OBJECT_CLASS(rf_picker_parent_class)->finalize(object);
}

static void rf_picker_class_init(RfPickerClass *klass) {
  GtkWidgetClass *widget_class = GTK_WIDGET_CLASS(klass);
  G_OBJECT_CLASS(klass)->finalize = rf_picker_finalize;
  gtk_widget_class_set_template_from_resource(widget_class, RESOURCE_PREFIX "/picker.ui");
  gtk_widget_class_bind_template_child(widget_class, RfPicker, button);
  gtk_widget_class_bind_template_child(widget_class, RfPicker, popover);
  gtk_widget_class_bind_template_child(widget_class, RfPicker, search);
  gtk_widget_class_bind_template_child(widget_class, RfPicker, label);
  gtk_widget_class_bind_template_child(widget_class, RfPicker, list);
  gtk_widget_class_bind_template_callback(widget_class, opened);
  gtk_widget_class_bind_template_callback(widget_class, row_activated);
  gtk_widget_class_bind_template_callback(widget_class, search_activated);
}

static void rf_picker_init(RfPicker *self) {
  self->items = rf_picker_items_new();
  gtk_widget_init_template(GTK_WIDGET(self));
  gtk_accessible_update_property(GTK_ACCESSIBLE(self->button), GTK_ACCESSIBLE_PROPERTY_LABEL,
                                 _("Model"), -1);
  gtk_list_box_set_filter_func(self->list, is_found, self, NULL);
  gtk_list_box_set_header_func(self->list, set_header, self, NULL);
  GtkEventController *keys = gtk_event_controller_key_new();
  g_signal_connect_swapped(keys, "key-pressed", G_CALLBACK(search_key_pressed), self);
  gtk_widget_add_controller(self->search, keys);
  g_signal_connect_swapped(self->list, "keynav-failed", G_CALLBACK(list_ended), self);
  gtk_search_entry_set_key_capture_widget(GTK_SEARCH_ENTRY(self->search), self->popover);
  g_signal_connect_swapped(self->search, "changed", G_CALLBACK(gtk_list_box_invalidate_filter),
                           self->list);
  g_signal_connect_swapped(self->search, "stop-search", G_CALLBACK(gtk_popover_popdown),
                           self->popover);
}
