/* What Cairo's SVG lacks: a size in millimetres, short numbers, editable text and metadata. */
#include "config.h"
#include "figure/font.h"
#include "figure/writer.h"

#define UNITS (RF_TEXT_MAGNIFICATION * PANGO_SCALE)

typedef struct {
  char text[G_ASCII_DTOSTR_BUF_SIZE];
} Decimal;

static Decimal decimal(double value, double unit) {
  Decimal result;
  g_ascii_formatd(result.text, sizeof result.text, "%.10g", round(value / unit) * unit + 0.0);
  return result;
}
#define LENGTH(value) (decimal((value), 0.01).text)

/* Cairo writes six decimals of a point. Two are finer than any printer, but not for the glyphs,
 * which it may define at one size and scale to another. */
static void append_shortened(GString *svg, const char *body) {
  const char *glyphs_end = strstr(body, "</defs>");
  for (const char *c = body; *c;) {
    const char *path = strstr(MAX(c, glyphs_end ? glyphs_end : c), " d=\"");
    if (!path) {
      g_string_append(svg, c);
      return;
    }
    g_string_append_len(svg, c, path + 4 - c);
    for (c = path + 4; *c && *c != '"';) {
      char *end = NULL;
      if (g_ascii_isdigit(*c))
        g_string_append(svg, LENGTH(g_ascii_strtod(c, &end)));
      else
        g_string_append_c(svg, *c);
      c = end ? end : c + 1;
    }
  }
}

static void append_run(GString *svg, PangoLayoutIter *iter, const char *text) {
  const PangoLayoutRun *run = pango_layout_iter_get_run_readonly(iter);
  if (!run)
    return;
  PangoRectangle extents;
  pango_layout_iter_get_run_extents(iter, NULL, &extents);
  g_autoptr(PangoFontDescription) font =
      pango_font_describe_with_absolute_size(run->item->analysis.font);
  g_autofree char *families = rf_font_alternatives(pango_font_description_get_family(font));
  gboolean ellipsis = run->item->analysis.flags & PANGO_ANALYSIS_FLAG_IS_ELLIPSIS;
  g_autofree char *content =
      ellipsis ? g_strdup("…") : g_strndup(text + run->item->offset, run->item->length);
  g_autofree char *span = g_markup_printf_escaped(
      "<tspan x=\"%s\" y=\"%s\" font-family=\"%s\" font-size=\"%s\" font-style=\"%s\" "
      "font-weight=\"%d\">%s</tspan>",
      LENGTH(extents.x / UNITS), LENGTH(pango_layout_iter_get_run_baseline(iter) / UNITS), families,
      LENGTH(pango_font_description_get_size(font) / UNITS),
      pango_font_description_get_style(font) == PANGO_STYLE_NORMAL ? "normal" : "italic",
      (int)pango_font_description_get_weight(font), content);
  g_string_append(svg, span);
}

static void append_text(GString *svg, const RfDrawnText *text) {
  g_string_append_printf(
      svg,
      "<text xml:space=\"preserve\" text-rendering=\"geometricPrecision\" fill=\"#%02x%02x%02x\" "
      "transform=\"translate(%s %s)%s\">",
      (int)round(255 * text->colour.red), (int)round(255 * text->colour.green),
      (int)round(255 * text->colour.blue), LENGTH(text->origin.x), LENGTH(text->origin.y),
      text->upright ? "" : " rotate(-90)");
  PangoLayoutIter *iter = pango_layout_get_iter(text->layout);
  do
    append_run(svg, iter, pango_layout_get_text(text->layout));
  while (pango_layout_iter_next_run(iter));
  pango_layout_iter_free(iter);
  g_string_append(svg, "</text>\n");
}

static gboolean renumber_image(const GMatchInfo *match, GString *result, gpointer seen) {
  g_autofree char *name = g_match_info_fetch(match, 0);
  guint index = ((GPtrArray *)seen)->len;
  if (!g_ptr_array_find_with_equal_func(seen, name, g_str_equal, &index))
    g_ptr_array_add(seen, g_steal_pointer(&name));
  g_string_append_printf(result, "image%u", index);
  return FALSE;
}

/* Cairo numbers surfaces through the life of the process, so one figure would differ from itself.
 */
static char *without_surface_number(const char *body) {
  g_autoptr(GRegex) image =
      g_regex_new("(?<=id=\"|href=\"#)(image|source-)[0-9]+(?=\")", 0, 0, NULL);
  g_autoptr(GPtrArray) seen = g_ptr_array_new_with_free_func(g_free);
  g_autofree char *renumbered =
      g_regex_replace_eval(image, body, -1, 0, 0, renumber_image, seen, NULL);
  g_autoptr(GRegex) pattern = g_regex_new(" id=\"surface[0-9]+\"", 0, 0, NULL);
  return g_regex_replace_literal(pattern, renumbered, -1, 0, "", 0, NULL);
}

void rf_svg_finish(GString *svg, const RfSheet *sheet, const GArray *texts,
                   const char *attachment) {
  g_autofree char *body = without_surface_number(strchr(strstr(svg->str, "<svg"), '>') + 1);
  *g_strrstr(body, "</svg>") = '\0';
  g_string_printf(
      svg,
      "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n"
      "<svg xmlns=\"http://www.w3.org/2000/svg\" xmlns:xlink=\"http://www.w3.org/1999/xlink\" "
      "version=\"1.1\" width=\"%smm\" height=\"%smm\" viewBox=\"0 0 %s %s\">",
      decimal(sheet->width / RF_POINTS_PER_MM, 1e-3).text,
      decimal(sheet->height / RF_POINTS_PER_MM, 1e-3).text, decimal(sheet->width, 1e-3).text,
      decimal(sheet->height, 1e-3).text);
  if (attachment)
    g_string_append_printf(svg, "\n<metadata><study xmlns=\"urn:x-%s\">%s</study></metadata>",
                           APPLICATION_ID, attachment);
  append_shortened(svg, body);
  for (guint i = 0; texts && i < texts->len; i++)
    append_text(svg, &g_array_index(texts, RfDrawnText, i));
  g_string_append(svg, "</svg>\n");
}
