/* A figure is a value: axes and layers of geometry in data coordinates. It has no size, no
 * colours and no model; draw.h gives it the first two. All its text is Pango markup. */
#pragma once

#include <glib.h>
#include <math.h>

typedef struct {
  double x, y;
} RfPoint;

/* In a list of points, this ends one curve or ring. */
#define RF_GAP ((RfPoint){NAN, NAN})

static inline gboolean rf_point_is_gap(RfPoint point) {
  return isnan(point.x) || isnan(point.y);
}

typedef struct {
  double low, high;
  gboolean log;
} RfScale;

typedef struct {
  RfScale x, y;
} RfLimits;

/* 0 at the low end of the scale and 1 at the high end; and back. */
double rf_scale_fraction(RfScale scale, double value);
double rf_scale_value(RfScale scale, double fraction);

/* Whether it is finite, rising, and wide enough for its ticks to differ. */
gboolean rf_scale_is_usable(RfScale scale);

/* Roles, which a style turns into colours. */
typedef enum {
  RF_INK_BLUE,
  RF_INK_ORANGE,
  RF_INK_GREEN,
  RF_INK_PURPLE,
  RF_INK_RED,
  RF_INK_SKY,
  RF_INK_TEXT,
  RF_INK_MUTED,
  RF_INK_PAPER,
} RfInk;
enum { RF_SERIES_INKS = RF_INK_TEXT };

typedef enum { RF_SOLID, RF_DASHED, RF_DOTTED, RF_DASH_DOTTED, RF_LONG_DASHED } RfDash;
enum { RF_DASHES = RF_LONG_DASHED + 1 };

typedef enum {
  RF_MARK_DISC,
  RF_MARK_RING,
  RF_MARK_HOLLOW_DIAMOND,
  RF_MARK_HALF_DISC,
  RF_MARK_SQUARE,
  RF_MARK_DIAMOND,
  RF_MARK_TRIANGLE,
  RF_MARK_CROSS,
  RF_MARK_TARGET,
  RF_MARK_DOT,   /* the more crowded a layer of these is, the finer they are drawn */
  RF_MARK_POINT, /* a plain disc of a fixed size, of which a layer may have very many */
} RfMark;

typedef enum {
  RF_LAYER_LINE,
  RF_LAYER_MARKS,
  RF_LAYER_FILL,  /* rings, filled by the even-odd rule */
  RF_LAYER_FIELD, /* pairs of a position and a direction */
} RfLayerKind;

typedef struct {
  RfLayerKind kind;
  int role; /* for the figure's maker, to show or hide layers by */
  RfInk ink;
  RfDash dash;
  RfDash grey_dash; /* takes the place of RF_SOLID where there is no colour */
  RfMark mark;
  double weight; /* of lines and marks, relative to the style's; 0 means 1 */
  double fade;   /* 0 is the full ink, 1 the paper */
  gboolean arrows;
  gboolean orbit;  /* laps that retrace earlier ones are left out */
  gboolean direct; /* write the label at the geometry if there is room, and else in the legend */
  char *label;
  GArray *points;
  GArray *heights; /* in three dimensions, the z of each point; else NULL */
} RfLayer;

/* A third axis, and where the three are seen from. */
typedef struct {
  gboolean on;
  RfScale z;
  double azimuth;   /* in degrees, from the x axis towards the y axis */
  double elevation; /* in degrees above the floor, from −90 to 90 */
} RfSpace;

#define RF_DEFAULT_AZIMUTH (-55.0)
#define RF_DEFAULT_ELEVATION 22.0

/* Turns the box as if its near side were dragged, by so many degrees. */
void rf_space_turn(RfSpace *self, double right, double down);

/* Values on a grid, shown as colours beneath the layers, with a labelled bar beside the axes. */
typedef struct {
  int columns, rows;
  RfLimits extent; /* what the cells cover; the axes must be linear */
  RfScale scale;   /* of the colours */
  char *label;
  gboolean to_scale; /* a unit is as long on both axes */
  gboolean fixed;    /* panels that share limits must leave the scale as it is */
  double values[];   /* row by row from the bottom */
} RfImage;

enum { RF_MOST_STRIPS = 16 };

typedef struct {
  RfLimits limits;
  char *title, *x_label, *y_label;
  char *notice; /* across the middle, when there is nothing to show */
  gboolean hide_legend;
  gboolean to_scale; /* a unit is as long on both axes, which are linear */
  GPtrArray *layers; /* the lowest first */
  char *heading;     /* the values that set a panel apart, beside its letter */
  /* By axis, for panels that share limits: an id of what it measures, or NULL if its label will do
   * for that; and whether its limits must stay. */
  char *quantities[3];
  gboolean fixed[3];
  GPtrArray *strips; /* see rf_figure_add_strip() */
  double height;     /* of a strip, relative to the others; 0 means 1 */
  RfSpace space;     /* shows only lines and marks, and no strips */
  char *z_label;
  /* In place of numbers, the names of x = 1, 2, …, as for bars: at most 16, ending with NULL. */
  char **x_names;
  RfImage *image; /* or NULL; a strip may have one too */
} RfFigure;

RfFigure *rf_figure_new(void);
void rf_figure_free(RfFigure *self);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(RfFigure, rf_figure_free)

/* Adds axes below the earlier ones, or returns NULL if there are RF_MOST_STRIPS. Of a strip, only
 * the vertical axis and the layers count. The figure owns it and gives it all else, and its own
 * layers are then not drawn. */
RfFigure *rf_figure_add_strip(RfFigure *self);

/* Gives it an image, whose values, extent and scale the caller must set. */
RfImage *rf_figure_add_image(RfFigure *self, int columns, int rows, const char *label);

/* A figure without strips counts as its own only one. */
static inline int rf_figure_count_strips(const RfFigure *self) {
  return self->space.on ? 1 : MAX(1, (int)self->strips->len);
}

static inline RfFigure *rf_figure_strip(const RfFigure *self, int index) {
  return self->space.on || self->strips->len == 0 ? (RfFigure *)self : self->strips->pdata[index];
}

/* Adds an empty layer that looks like `look`. A layer without a label has no legend entry. */
RfLayer *rf_figure_add(RfFigure *self, RfLayer look, const char *label);

static inline void rf_layer_add(RfLayer *self, double x, double y) {
  RfPoint point = {x, y};
  g_array_append_val(self->points, point);
}

/* Whether the mark is sized by the width of lines, and not by the text. */
static inline gboolean rf_mark_is_fine(RfMark mark) {
  return mark == RF_MARK_DOT || mark == RF_MARK_POINT;
}

/* A coordinate that is NAN makes a gap. Points added without a z are gaps too. */
void rf_layer_add_3d(RfLayer *self, double x, double y, double z);

/* Each ends with a gap. */
void rf_layer_add_line(RfLayer *self, double x0, double y0, double x1, double y1);
void rf_layer_add_box(RfLayer *self, double x0, double y0, double x1, double y1);

static inline GArray *rf_points_new(void) {
  return g_array_new(FALSE, FALSE, sizeof(RfPoint));
}

static inline RfPoint rf_points_get(const GArray *points, guint index) {
  return g_array_index(points, RfPoint, index);
}
