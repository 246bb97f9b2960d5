#include "study/fields.h"

#include "base/number.h"
#include "model/text/names.h"
#include "solve/solve.h"

#include <glib/gi18n.h>

#define STUDY(member) offsetof(RfStudy, member)
#define EXPORT(member) offsetof(RfExportSettings, member)
#define VIEW(member) offsetof(RfViewSettings, member)

const RfField rf_study_fields[] = {
    {"tolerance", NULL, RF_FIELD_NUMBER, STUDY(tolerance), RF_FINEST_TOLERANCE,
     RF_COARSEST_TOLERANCE, RF_FINEST_TOLERANCE},
    {"active-start", N_("Start that is drawn boldest, counted from 0"), RF_FIELD_WHOLE,
     STUDY(active_start), 0, RF_MAX_STARTS - 1},
    {"enlarged", NULL, RF_FIELD_FLAG, STUDY(enlarged), 0, 1},
    {"equilibrium", N_("Equilibrium whose roots are drawn, counted from 1"), RF_FIELD_WHOLE,
     STUDY(equilibrium), 1, 256},
    {"seed", N_("Seed of the random numbers"), RF_FIELD_WHOLE, STUDY(seed), 0, G_MAXINT32},
    {"disturbance", N_("Relative size of the disturbance of a pattern's start"), RF_FIELD_NUMBER,
     STUDY(disturbance), 0, 1},
    {"pattern-tolerance", N_("Relative error allowed in each step of a pattern"), RF_FIELD_NUMBER,
     STUDY(pattern_tolerance), 1e-10, RF_COARSEST_TOLERANCE},
    {"runs", N_("Number of runs in an ensemble"), RF_FIELD_WHOLE, STUDY(runs), 2, 1000000},
    {"extinct-below", N_("Density at which a population counts as extinct"), RF_FIELD_NUMBER,
     STUDY(extinct_below), 1e-300, 1e300},
    {"noise-tolerance", N_("How far halving the step may move a result with noise"),
     RF_FIELD_NUMBER, STUDY(noise_tolerance), RF_FINEST_TOLERANCE, RF_COARSEST_TOLERANCE},
    {NULL},
};

const RfField rf_export_fields[] = {
    {"width", N_("Width in millimetres"), RF_FIELD_NUMBER, EXPORT(width), 20, 1200, 20},
    {"height", N_("Height in millimetres"), RF_FIELD_NUMBER, EXPORT(height), 15, 1200},
    {"max-height", N_("Height in millimetres that the journal allows"), RF_FIELD_NUMBER,
     EXPORT(max_height), 15, 1200},
    {"inches", NULL, RF_FIELD_FLAG, EXPORT(inches), 0, 1},
    {"dpi", N_("Resolution of PNG and TIFF"), RF_FIELD_WHOLE, EXPORT(dpi), 10, 4800, 10},
    {"columns", N_("Panels in each row"), RF_FIELD_WHOLE, EXPORT(columns), 1, RF_MAX_PANELS},
    {"share-x", N_("Give horizontal axes of one quantity the same limits"), RF_FIELD_FLAG,
     EXPORT(share_x), 0, 1},
    {"share-y", N_("Give vertical axes of one quantity the same limits"), RF_FIELD_FLAG,
     EXPORT(share_y), 0, 1},
    {"separate-legends", N_("Give each panel its own legend"), RF_FIELD_FLAG,
     EXPORT(separate_legends), 0, 1},
    {"no-headings", N_("Do not name the values in which panels differ"), RF_FIELD_FLAG,
     EXPORT(hide_headings), 0, 1},
    {"font", N_("Font family"), RF_FIELD_TEXT, EXPORT(font), 0, RF_FONT_NAME_SIZE},
    {"font-size", N_("Font size in points"), RF_FIELD_NUMBER, EXPORT(font_size), 3, 72, 3},
    {"line-width", N_("Width of curves in points"), RF_FIELD_NUMBER, EXPORT(line_width), 0.1, 10,
     0.1},
    {"transparent", N_("Leave the background transparent"), RF_FIELD_FLAG, EXPORT(transparent), 0,
     1},
    {"greyscale", N_("Use greys and dash patterns"), RF_FIELD_FLAG, EXPORT(greyscale), 0, 1},
    {"editable-text", N_("Keep the text of an SVG editable"), RF_FIELD_FLAG, EXPORT(editable_text),
     0, 1},
    {"translated", N_("Label the figure in your language instead of English"), RF_FIELD_FLAG,
     EXPORT(translated), 0, 1},
    {"no-study", N_("Do not put the study into a PNG or SVG"), RF_FIELD_FLAG, EXPORT(omit_study), 0,
     1},
    {NULL},
};

const RfField rf_view_fields[] = {
    {"title", N_("Title, with mathematics between dollar signs"), RF_FIELD_TEXT, VIEW(title), 0,
     RF_TEXT_SIZE},
    {"xlabel", N_("Label of the horizontal axis"), RF_FIELD_TEXT, VIEW(axes[0].label), 0,
     RF_TEXT_SIZE},
    {"ylabel", N_("Label of the vertical axis"), RF_FIELD_TEXT, VIEW(axes[1].label), 0,
     RF_TEXT_SIZE},
    {"logx", N_("Make the horizontal axis logarithmic"), RF_FIELD_FLAG, VIEW(axes[0].log), 0, 1},
    {"logy", N_("Make the vertical axis logarithmic"), RF_FIELD_FLAG, VIEW(axes[1].log), 0, 1},
    {"xmin", N_("Left limit"), RF_FIELD_NUMBER, VIEW(axes[0].low), -1e300, 1e300, NAN},
    {"xmax", N_("Right limit"), RF_FIELD_NUMBER, VIEW(axes[0].high), -1e300, 1e300, NAN},
    {"ymin", N_("Lower limit"), RF_FIELD_NUMBER, VIEW(axes[1].low), -1e300, 1e300, NAN},
    {"ymax", N_("Upper limit"), RF_FIELD_NUMBER, VIEW(axes[1].high), -1e300, 1e300, NAN},
    {"xcount", N_("Grid points along the horizontal axis"), RF_FIELD_WHOLE, VIEW(axes[0].count), 2,
     1000000},
    {"ycount", N_("Grid points along the vertical axis"), RF_FIELD_WHOLE, VIEW(axes[1].count), 2,
     1000000},
    {"no-legend", N_("Leave out the legend"), RF_FIELD_FLAG, VIEW(hide_legend), 0, 1},
    {"transient", N_("Leave out the runs before this time"), RF_FIELD_NUMBER, VIEW(transient), 0,
     1e300},
    {"fit", N_("Fit the axes to the runs"), RF_FIELD_FLAG, VIEW(fit), 0, 1},
    {"period", N_("Put the period of cycles on the vertical axis of a sweep"), RF_FIELD_FLAG,
     VIEW(period), 0, 1},
    {"extremes", N_("Draw the extremes in a forced sweep, not one sample in each period"),
     RF_FIELD_FLAG, VIEW(extremes), 0, 1},
    {"plane", N_("Plane of a Poincaré section, as NAME or NAME=LEVEL"), RF_FIELD_TEXT, VIEW(plane),
     0, RF_TEXT_SIZE},
    {"falling", N_("Take the downward passes through that plane"), RF_FIELD_FLAG, VIEW(falling), 0,
     1},
    {"stacked", N_("Give each variable of a time series its own axes"), RF_FIELD_FLAG,
     VIEW(stacked), 0, 1},
    {"strip-limits", N_("Limits of stacked axes, as NAME=LOW:HIGH,…"), RF_FIELD_TEXT,
     VIEW(strip_limits), 0, 2 * RF_TEXT_SIZE},
    {"z", N_("Variable on a third axis, or in colour"), RF_FIELD_TEXT, VIEW(z_name), 0,
     RF_TEXT_SIZE},
    {"zlabel", N_("Label of the third axis"), RF_FIELD_TEXT, VIEW(z.label), 0, RF_TEXT_SIZE},
    {"logz", N_("Make the third axis logarithmic"), RF_FIELD_FLAG, VIEW(z.log), 0, 1},
    {"zmin", N_("Lower limit of the third axis"), RF_FIELD_NUMBER, VIEW(z.low), -1e300, 1e300, NAN},
    {"zmax", N_("Upper limit of the third axis"), RF_FIELD_NUMBER, VIEW(z.high), -1e300, 1e300,
     NAN},
    {"azimuth", N_("Direction from which three axes are seen, in degrees"), RF_FIELD_NUMBER,
     VIEW(azimuth), -360, 360},
    {"elevation", N_("Height from which three axes are seen, in degrees"), RF_FIELD_NUMBER,
     VIEW(elevation), -90, 90},
    {NULL},
};

const RfField *rf_fields_find(const RfField *fields, const char *name) {
  while (fields->name && !g_str_equal(fields->name, name))
    fields++;
  return fields->name ? fields : NULL;
}

gboolean rf_view_take_options(const RfView *view, RfViewSettings *settings, const char *names,
                              GError **error) {
  g_autoptr(GPtrArray) known = g_ptr_array_new();
  for (const RfField *field = rf_view_fields; field->name; field++)
    if (field->type == RF_FIELD_FLAG)
      g_ptr_array_add(known, (char *)field->name);
  for (RfRole role = 1; role < (RfRole)RF_ROLES; role++)
    if (rf_view_has_role(view, role))
      g_ptr_array_add(known, (char *)rf_role_id(role));
  g_auto(GStrv) words = g_strsplit(names ? names : "", " ", -1);
  for (char **word = words; *word && **word; word++) {
    gboolean on = **word != '-';
    const char *name = *word + !on;
    RfRole role = RF_ROLE_ALWAYS;
    if (rf_names_find(name, known, error) < 0)
      return FALSE;
    const RfField *field = rf_fields_find(rf_view_fields, name);
    if (field && field->type == RF_FIELD_FLAG)
      G_STRUCT_MEMBER(int, settings, field->offset) = on;
    else if (rf_role_from_id(name, &role, NULL))
      settings->hidden = on ? settings->hidden & ~(1U << role) : settings->hidden | 1U << role;
  }
  return TRUE;
}

static gboolean check_number(const RfField *self, double value, GError **error) {
  gboolean automatic = value == self->automatic || (isnan(value) && isnan(self->automatic));
  if (!automatic && !(value >= self->least && value <= self->most))
    return rf_refuse(error, _("“%s” cannot be %s. Its range is %s to %s."), self->name,
                     RF_SHOW(value, 0), RF_SHOW(self->least, 0), RF_SHOW(self->most, 0));
  if (self->type != RF_FIELD_NUMBER && value != floor(value))
    return rf_refuse(error, _("“%s” must be a whole number."), self->name);
  return TRUE;
}

gboolean rf_fields_check(const RfField *fields, gconstpointer settings, GError **error) {
  for (const RfField *field = fields; field->name; field++)
    if (field->type != RF_FIELD_TEXT &&
        !check_number(field, rf_field_number(field, settings), error))
      return FALSE;
  return TRUE;
}

double rf_field_number(const RfField *self, gconstpointer settings) {
  if (self->type == RF_FIELD_NUMBER)
    return G_STRUCT_MEMBER(double, settings, self->offset);
  return G_STRUCT_MEMBER(int, settings, self->offset);
}

const char *rf_field_text(const RfField *self, gconstpointer settings) {
  return G_STRUCT_MEMBER_P(settings, self->offset);
}

gboolean rf_field_equal(const RfField *self, gconstpointer first, gconstpointer second) {
  if (self->type == RF_FIELD_TEXT)
    return g_str_equal(rf_field_text(self, first), rf_field_text(self, second));
  double a = rf_field_number(self, first), b = rf_field_number(self, second);
  return a == b || (isnan(a) && isnan(b));
}

gboolean rf_field_set_number(const RfField *self, gpointer settings, double value, GError **error) {
  if (!check_number(self, value, error))
    return FALSE;
  if (self->type == RF_FIELD_NUMBER)
    G_STRUCT_MEMBER(double, settings, self->offset) = value;
  else
    G_STRUCT_MEMBER(int, settings, self->offset) = (int)value;
  return TRUE;
}

gboolean rf_field_set_text(const RfField *self, gpointer settings, const char *text,
                           GError **error) {
  if ((double)strlen(text) >= self->most || !g_utf8_validate(text, -1, NULL))
    return rf_refuse(error, _("“%s” must be UTF-8 text of fewer than %d bytes."), self->name,
                     (int)self->most);
  g_strlcpy(G_STRUCT_MEMBER_P(settings, self->offset), text, (gsize)self->most);
  return TRUE;
}
