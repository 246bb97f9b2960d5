/* What a partial differential equation has around its rates, settled before the text is split:
 * u_t and ∂_t u become du/dt, u(x, t) becomes u(t), and the domain and a boundary without flux are
 * left out. */
#include "model/notation/parts.h"

#include <glib/gi18n.h>

enum { LONGEST_FORM = 60 }; /* in words */

#define NAME "[A-Za-z]\\w*"
#define OF "(?:\\( [^()]*\\) )?"
#define NORMAL "(?:n|nu|eta|upsilon|x|y) "
#define ON_BOUNDARY "\\| _ @ Omega "
#define FLUX                                                                                       \
  "(?:\\\\frac @ " NAME " " OF "@ " NORMAL "|@ " NAME " " OF "/ @ " NORMAL "|@ _ " NORMAL NAME     \
  " |\\\\nabla " NAME " " OF "\\* " NORMAL "|" NORMAL "\\* \\\\nabla " NAME " |" NAME "_x )" OF    \
  "(?:" ON_BOUNDARY ")?= "
#define NO_FLUX "(?:" FLUX ")+0 (?:(?:, )?x = 0 , (?:x = )?(?!t )\\w+ )?"
#define OTHER_BOUNDARY                                                                             \
  "(?!\\w+_x = )" FLUX "|" NAME " \\( (?:[\\d.]+|[Ll]|pi) , t \\) = |" NAME " " OF ON_BOUNDARY
#define REGION                                                                                     \
  "(?:(?:[xyz]|\\( [xyzt](?: , [xyzt])+ \\)) \\\\in |(?:i ?n|o ?n) (?=@ |Omega|\\( [^()]*, |R ))"
#define INTERVAL "(?:- )?[\\w.]+ <=? [xyz] <=? "
#define SECOND                                                                                     \
  "(?:\\\\frac @ \\^ 2 @ [xyz] \\^ 2 |@ \\^ 2 / @ [xyz] \\^ 2 |@ _ [xyz] ?(?:[xyz] |\\^ 2 ))"
#define LAPLACIAN "(?:(?:Delta |\\\\nabla \\^ 2 )= )+" SECOND "(?:\\+ " SECOND ")*"
#define AFTER_START "t (?:>=? 0 |\\\\in \\( 0 , (?:\\+ )?(?:T|\\\\infty) \\) )"

gboolean rf_word_is_partial(const RfReading *reading, const RfWord *word) {
  return *word->text == 'd' && word->to > word->from &&
         (g_str_has_prefix(reading->text + word->from, "\\partial") ||
          g_str_has_prefix(reading->text + word->from, "∂"));
}

const RfWord *rf_match_partials(const RfReading *reading, const RfWord *first, const char *pattern,
                                const char **part) {
  g_autoptr(GString) text = g_string_new(NULL);
  g_autoptr(GMatchInfo) match = NULL;
  int ends[LONGEST_FORM], count = 0, length = 0, depth = 0;
  for (; count < LONGEST_FORM && first[count].kind != RF_WORD_END; count++) {
    const RfWord *word = first + count;
    if (rf_word_is_partial(reading, word))
      g_string_append(text, word->text[1] == '_' ? "@ _ " : "@ ");
    if (rf_word_is_partial(reading, word) ? word->text[1] == '_' : !rf_word_among(word, "{}"))
      g_string_append_printf(text, "%s ", word->text + (rf_word_is_partial(reading, word) ? 2 : 0));
    ends[count] = (int)text->len;
  }
  if (!rf_pattern_match(pattern, text->str, -1, &match))
    return NULL;
  g_match_info_fetch_pos(match, 0, NULL, &length);
  g_autofree char *found = part ? g_match_info_fetch(match, 1) : NULL;
  if (part)
    *part = g_string_chunk_insert_const(reading->strings, found ? found : "");
  for (int i = 0; i < count && ends[i] <= length && depth >= 0; i++) {
    depth += rf_word_is(first + i, "{") - rf_word_is(first + i, "}");
    if (ends[i] == length && depth == 0)
      return first + i + 1;
  }
  return NULL;
}

const char *rf_subscripted_stem(RfReading *reading, const RfWord *word, const char **subscript) {
  g_autoptr(GMatchInfo) match = NULL;
  if (word->kind != RF_WORD_NAME || !word->text[1] || rf_word_is_partial(reading, word) ||
      !rf_pattern_match("(?|(\\w*\\d)_?|(\\w+)_)([txyz]{1,4})$", word->text, -1, &match))
    return NULL;
  g_autofree char *stem = g_match_info_fetch(match, 1);
  int from = 0;
  g_match_info_fetch_pos(match, 2, &from, NULL);
  *subscript = word->text + from;
  return rf_reading_print(reading, "%s", stem);
}

static RfWord *word_at(const RfReading *reading, guint index) {
  return &g_array_index(reading->words, RfWord, index);
}

/* LaTeX lowers only one letter of u_xx, but no one means a product with the other. */
static void join_subscripts(RfReading *reading) {
  for (guint i = 0; i + 1 < reading->words->len; i++) {
    RfWord *word = word_at(reading, i);
    const char *subscript = NULL;
    if (word[1].from == word->to && rf_subscripted_stem(reading, word, &subscript) &&
        rf_word_is(word + 1, subscript) && reading->text[word->to - 1] != '}') {
      word->text = rf_reading_print(reading, "%s%s", word->text, subscript);
      word->to = word[1].to;
      g_array_remove_index(reading->words, i + 1);
    }
  }
}

/* For each word, whether it stands before the "=" of its equation. */
static gboolean *find_left_sides(const RfReading *reading) {
  gboolean *left = g_new0(gboolean, reading->words->len), before = TRUE;
  int depth = 0;
  for (guint i = 0; i < reading->words->len; i++) {
    const RfWord *word = word_at(reading, i);
    if (depth <= 0 && i > 0)
      before = (before || rf_word_may_begin(word)) && !rf_word_is(word, "=");
    left[i] = before;
    depth += rf_word_depth(word);
  }
  return left;
}

/* Whether anything in the text differentiates this name in space. */
static gboolean spreads(RfReading *reading, const char *name) {
  gboolean occurs = FALSE, operators = FALSE;
  for (guint i = 0; i < reading->verbatim->len; i++) {
    const RfVerbatim *line = &g_array_index(reading->verbatim, RfVerbatim, i);
    if (g_str_equal(line->keyword, "diffusion") && g_strcmp0(line->name, name) == 0)
      return TRUE;
  }
  for (const RfWord *word = word_at(reading, 0); word->kind != RF_WORD_END; word++) {
    const char *subscript = NULL, *stem = rf_subscripted_stem(reading, word, &subscript);
    if (stem && *subscript != 't' && g_str_has_suffix(stem, name))
      return TRUE;
    occurs |= rf_word_is(word, name);
    operators |=
        rf_word_is(word, "\\nabla") || rf_word_is(word, "laplacian") ||
        rf_word_is_partial(reading, word) ||
        (rf_word_is(word, "_") && word > word_at(reading, 0) && rf_word_is(word - 1, ")")) ||
        (rf_word_is(word, "Delta") &&
         (rf_word_is(word + 1, name) || rf_word_among(word + 1, "(^")));
  }
  return occurs && operators;
}

/* The u of a u_t before "=", unless that name is a value, or a total which a right side uses. */
static const char *variable_of(RfReading *reading, guint index, const gboolean *left) {
  const RfWord *own = word_at(reading, index);
  const char *subscript = NULL, *stem = rf_subscripted_stem(reading, own, &subscript);
  if (!stem || subscript[strspn(subscript, "t")])
    return NULL;
  gboolean used = FALSE, bare = FALSE;
  for (guint i = 0; i < reading->words->len; i++) {
    used |= !left[i] && rf_word_is(word_at(reading, i), own->text);
    bare |= rf_word_is(word_at(reading, i), stem);
  }
  gboolean number = rf_word_is(own + 1, "=") && own[2].kind == RF_WORD_NUMBER &&
                    (rf_word_among(own + 3, ",;.") || own[3].gap == RF_GAP_LINE);
  if (number)
    return used || !rf_word_is(own + 2, "0") ? NULL : stem;
  return used && !bare ? NULL : stem;
}

/* x_t is also how a map, or a mere name, is written. So it is a rate only beside diffusion. */
static void spell_out_rates(RfReading *reading) {
  guint count = reading->words->len, tried = 0;
  g_autofree gboolean *left = find_left_sides(reading);
  g_autofree const char **variables = g_new0(const char *, count);
  gboolean subscripts = FALSE;
  for (guint i = 0; i < count && tried <= RF_MAX_STATES; i++) {
    if (!left[i] || !g_str_has_suffix(word_at(reading, i)->text, "t") ||
        !strpbrk(word_at(reading, i)->text, "_0123456789"))
      continue;
    tried++;
    variables[i] = variable_of(reading, i, left);
    subscripts = subscripts || (variables[i] && spreads(reading, variables[i]));
  }
  reading->partial |= subscripts;
  for (guint i = count; i-- > 0;) {
    RfWord *word = word_at(reading, i);
    int at = word->from;
    RfWord by_time[] = {{"d", RF_WORD_NAME, at, at, word->gap},
                        {"/", RF_WORD_SYMBOL, at, at},
                        {"dt", RF_WORD_NAME, at, at},
                        {"'", RF_WORD_SYMBOL, word->to, word->to},
                        {"'", RF_WORD_SYMBOL, word->to, word->to}};
    const RfWord *end = left[i] && rf_word_is_partial(reading, word)
                            ? rf_match_partials(reading, word, "@ _ t (?!\\^)", NULL)
                            : NULL;
    if (end) {
      g_array_remove_range(reading->words, i, (guint)(end - word));
      g_array_insert_vals(reading->words, i, by_time, 3);
    } else if (subscripts && variables[i]) {
      gboolean higher = g_str_has_suffix(word->text, "tt");
      word->text = variables[i];
      word->gap = higher ? word->gap : RF_GAP_NONE;
      g_array_insert_vals(reading->words, i + higher, by_time + (higher ? 3 : 0), higher ? 2 : 3);
    }
  }
}

/* Those of x, y, z and r that have no rate. */
static GString *find_coordinates(const RfReading *reading) {
  GString *letters = g_string_new("xyzr");
  for (const RfWord *word = word_at(reading, 0); word->kind != RF_WORD_END; word++) {
    const char *name = NULL;
    if ((*word->text == 'd' || rf_word_is(word + 1, "'")) &&
        rf_match_partials(
            reading, word,
            "(?|(?:@ |d ?)([xyzr]) " OF "(?:/ )?(?:@ |d ?)t |d / dt ([xyzr]) |([xyzr]) ' )", &name))
      g_string_replace(letters, name, "", 0);
  }
  return letters;
}

static gboolean is_among(const RfWord *word, const char *letters) {
  return word->kind == RF_WORD_NAME && !word->text[1] && strchr(letters, *word->text);
}

/* Leaves the time of u(x, t), u(t − τ, x) and u(x, 0) =, and the name of a start u₀(x). */
static void drop_places(RfReading *reading) {
  g_autoptr(GString) coordinates = find_coordinates(reading);
  for (guint i = 0; i + 2 < reading->words->len; i++) {
    const RfWord *name = word_at(reading, i), *first = name + 2;
    if (name->kind != RF_WORD_NAME || rf_is_builtin_function(name->text) ||
        !rf_word_is(name + 1, "("))
      continue;
    const RfWord *close = rf_word_closing(name + 1), *end = close;
    if (close->kind == RF_WORD_END)
      return;
    while (is_among(first, coordinates->str) && rf_word_is(first + 1, ","))
      first += 2;
    while (end - 2 > first && is_among(end - 1, coordinates->str) && rf_word_is(end - 2, ","))
      end -= 2;
    if (rf_word_is(first, "t") || (rf_word_is(first, "0") && rf_word_is(close + 1, "="))) {
      g_array_remove_range(reading->words, i + (guint)(end - name), (guint)(close - end));
      g_array_remove_range(reading->words, i + 2, (guint)(first - name - 2));
    } else if (first + 1 == close && is_among(first, coordinates->str) && i >= 3 &&
               rf_word_is(name - 1, "=") && rf_word_is(name - 3, "0")) {
      g_array_remove_range(reading->words, i + 1, (guint)(close - name));
    }
  }
}

static const RfWord *end_of_aside(const RfWord *first, const RfWord *word) {
  for (int depth = 0; word->kind != RF_WORD_END; depth += rf_word_depth(word), word++)
    if (depth <= 0 && word > first && (rf_word_among(word, ",;.") || word->gap >= RF_GAP_WIDE))
      break;
  return word;
}

static gboolean refuse_boundary(RfReading *reading, const RfWord *word) {
  return rf_reading_refuse(reading, word->from,
                           _("This boundary condition is not read. Every boundary is closed, with "
                             "no flux through it."));
}

/* The end of a domain, or of what Δ means, if that begins here. `closed` is whether it follows “no
 * flux”. */
static const RfWord *skip_domain(RfReading *reading, const RfWord *word, gboolean closed) {
  const RfWord *end = rf_match_partials(reading, word, AFTER_START "|" LAPLACIAN, NULL);
  if (end)
    return end_of_aside(word, end) == end ? end : NULL;
  end = rf_match_partials(reading, word, REGION "|" INTERVAL, NULL);
  if (!end)
    return NULL;
  if (rf_word_is_partial(reading, end) && !closed)
    refuse_boundary(reading, word);
  gboolean named = rf_word_is_partial(reading, end) || g_str_has_prefix(end->text, "Omega");
  end = end_of_aside(word, end);
  if (!named)
    rf_reading_remark(reading,
                      _("“%s” is left out. For the size of the domain, add a line such as: "
                        "domain 100"),
                      rf_reading_source(reading, word->from, end[-1].to));
  return end;
}

static gboolean drop_domains(RfReading *reading) {
  gboolean closed = FALSE;
  int depth = 0;
  for (guint i = 1; i + 1 < reading->words->len && !reading->error; i++) {
    RfWord *word = word_at(reading, i);
    depth += rf_word_depth(word - 1);
    if (depth > 0 || rf_word_among(word, ",;.") ||
        !(rf_word_may_begin(word) || rf_word_is(word, "in") || rf_word_is(word, "on")))
      continue;
    const RfWord *end = rf_match_partials(reading, word, NO_FLUX, NULL);
    if (end && (rf_word_among(end, ",;.") || rf_word_may_begin(end) || rf_word_is(end, "on")))
      closed = TRUE;
    else if (rf_match_partials(reading, word, OTHER_BOUNDARY, NULL))
      return refuse_boundary(reading, word);
    else
      end = skip_domain(reading, word, closed);
    closed &= end != NULL;
    if (!end)
      continue;
    g_array_remove_range(reading->words, i, (guint)(end - word));
    word->gap = RF_GAP_LINE;
    depth -= rf_word_depth(word - 1);
    i--;
  }
  return !reading->error;
}

gboolean rf_prepare_partials(RfReading *reading) {
  gboolean spatial = FALSE;
  int depth = 0;
  for (const RfWord *word = word_at(reading, 0); word->kind != RF_WORD_END; word++) {
    reading->partial |= rf_word_is_partial(reading, word);
    spatial |= rf_word_is(word, "\\nabla");
    depth += rf_word_depth(word);
    if (depth > RF_MAX_NESTING)
      return rf_reading_refuse(reading, word->from,
                               _("An expression may nest or chain at most %d operations."),
                               RF_MAX_NESTING);
  }
  spell_out_rates(reading);
  if (!reading->partial && !spatial)
    return TRUE;
  join_subscripts(reading);
  drop_places(reading);
  return drop_domains(reading);
}
