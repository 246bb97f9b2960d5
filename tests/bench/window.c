/* Times the real window from within: it moves a slider, and waits for the frame that shows it.
 *
 * window [MODEL | PAGE]: everything, or only one model's delay, or one page's holds.
 * window --launch: prints the time of its first finished frame. */
#include "app/application.h"
#include "app/document/document.h"
#include "app/plot/plot.h"
#include "measure.h"
#include "study/addition.h"
#include "study/study-file.h"
#include "view/list.h"

#include <unistd.h>

enum { MOVES = 200, LAUNCHES = 7, MANY_MOVES = 10000 };

static struct {
  double awoke, frame_began, in_frames; /* since the main loop last waited */
  double worked, longest_work; /* the same outside frames, in the thread's processor time */
  double longest_own, longest_frame;
  double shown; /* when the last frame that had every plot current was done, or 0 */
} clocks;

static GtkWindow *window;

static double thread_time(void) {
  struct timespec time;
  clock_gettime(CLOCK_THREAD_CPUTIME_ID, &time);
  return 1e3 * (double)time.tv_sec + 1e-6 * (double)time.tv_nsec;
}

static gint timed_poll(GPollFD *descriptors, guint count, gint timeout) {
  clocks.longest_own = MAX(clocks.longest_own, now() - clocks.awoke - clocks.in_frames);
  if (clocks.in_frames == 0)
    clocks.longest_work = MAX(clocks.longest_work, thread_time() - clocks.worked);
  gint result = g_poll(descriptors, count, timeout);
  clocks.worked = thread_time();
  clocks.awoke = now();
  clocks.in_frames = 0;
  return result;
}

/* Those of a type that are on the screen. */
static void collect(GtkWidget *widget, GType type, GPtrArray *found) {
  if (G_TYPE_CHECK_INSTANCE_TYPE(widget, type))
    g_ptr_array_add(found, widget);
  for (GtkWidget *child = gtk_widget_get_first_child(widget); child;
       child = gtk_widget_get_next_sibling(child))
    if (gtk_widget_get_mapped(child))
      collect(child, type, found);
}

static GPtrArray *find_all(GType type) {
  GPtrArray *found = g_ptr_array_new();
  collect(GTK_WIDGET(window), type, found);
  return found;
}

static void frame_begins(void) {
  clocks.frame_began = now();
}

static void frame_ends(void) {
  gdk_display_sync(gdk_display_get_default());
  clocks.in_frames += now() - clocks.frame_began;
  clocks.longest_frame = MAX(clocks.longest_frame, now() - clocks.frame_began);
  g_autoptr(GPtrArray) plots = find_all(RF_TYPE_PLOT);
  gboolean current = plots->len > 0;
  for (guint i = 0; i < plots->len; i++)
    current &= rf_plot_is_current(plots->pdata[i]);
  clocks.shown = current ? now() : 0;
}

static double wait_for_frame(void) {
  for (clocks.shown = 0; clocks.shown == 0;)
    g_main_context_iteration(NULL, TRUE);
  return clocks.shown;
}

static void raise_flag(gpointer flag) {
  *(gboolean *)flag = TRUE;
}

static void pause_for(int milliseconds) {
  gboolean over = FALSE;
  g_timeout_add_once(milliseconds, raise_flag, &over);
  while (!over)
    g_main_context_iteration(NULL, TRUE);
}

/* A name such as "refuge+memory" has an addition. */
static void show(const char *model, const char *page) {
  g_auto(GStrv) parts = g_strsplit(model, "+", 2);
  g_autoptr(RfStudy) plain = rf_study_open(&rf_views, parts[0], NULL, NULL);
  g_autoptr(RfStudy) study = parts[1] ? rf_study_with(plain, rf_addition_find(parts[1], NULL), NULL)
                                      : g_steal_pointer(&plain);
  rf_document_show(GTK_WIDGET(window), rf_draft_new(study));
  g_action_group_activate_action(G_ACTION_GROUP(window), "page", g_variant_new_string(page));
  pause_for(700);
  clocks.longest_own = clocks.longest_work = clocks.longest_frame = 0;
}

typedef struct {
  const char *model, *parameter;
  int slider;      /* counted from the top */
  double from, to; /* as shares of its range */
} Drag;

/* There and back, again and again. */
static void move_slider(const Drag *drag, int move) {
  g_autoptr(GPtrArray) scales = find_all(GTK_TYPE_SCALE);
  GtkAdjustment *adjustment = gtk_range_get_adjustment(scales->pdata[drag->slider]);
  double phase = fabs(1 - fmod(move + 1, 100) / 50),
         share = drag->to + phase * (drag->from - drag->to);
  gtk_adjustment_set_value(adjustment, (1 - share) * gtk_adjustment_get_lower(adjustment) +
                                           share * gtk_adjustment_get_upper(adjustment));
}

static void report_delay(const Drag *drag) {
  g_autoptr(GRand) random = g_rand_new_with_seed(1);
  double times[MOVES];
  show(drag->model, "series");
  for (int move = 0; move < MOVES; move++) {
    pause_for(g_rand_int_range(random, 0, 17));
    double began = now();
    move_slider(drag, move);
    times[move] = wait_for_frame() - began;
  }
  g_print("%-13s %-6s slider to frame: median %5.1f, 95%% %5.1f, most %5.1f ms\n", drag->model,
          drag->parameter, quantile(times, MOVES, 0.5), quantile(times, MOVES, 0.95),
          quantile(times, MOVES, 1));
}

static void report_holds(const Drag *drags, int count, const char *page) {
  double own = 0, work = 0, frame = 0;
  for (int i = 0; i < count; i++) {
    show(drags[i].model, page);
    for (int move = 0; move < 100; move++) {
      move_slider(&drags[i], move);
      pause_for(16);
    }
    own = MAX(own, clocks.longest_own);
    work = MAX(work, clocks.longest_work);
    frame = MAX(frame, clocks.longest_frame);
  }
  g_print(
      "%-9s main thread held at most %5.1f ms between frames (%.1f of work), %5.1f by a frame\n",
      page, own, work, frame);
}

static double resident_megabytes(void) {
  g_autofree char *text = NULL;
  g_assert_true(g_file_get_contents("/proc/self/statm", &text, NULL, NULL));
  return g_ascii_strtod(strchr(text, ' '), NULL) * (double)sysconf(_SC_PAGESIZE) / 1e6;
}

static void report_memory(const Drag *drag) {
  show(drag->model, "series");
  g_print("MB in use after each fifth of %d moves:", MANY_MOVES);
  for (int move = 1; move <= MANY_MOVES; move++) {
    move_slider(drag, move);
    pause_for(3);
    if (move % (MANY_MOVES / 5) == 0)
      g_print(" %.1f", resident_megabytes());
  }
  g_print("\n");
}

static void report_launch(const char *program) {
  double times[LAUNCHES];
  for (int i = 0; i < LAUNCHES; i++) {
    g_autofree char *output = NULL;
    double began = now();
    g_assert_true(g_spawn_sync(NULL, (char *[]){(char *)program, "--launch", NULL}, NULL,
                               G_SPAWN_DEFAULT, NULL, NULL, &output, NULL, NULL, NULL));
    g_assert_cmpstr(output, !=, "");
    times[i] = g_ascii_strtod(output, NULL) - began;
  }
  g_print("Launch to the finished plots: %.0f ms\n", quantile(times, LAUNCHES, 0.5));
}

int main(int argc, char **argv) {
  static const Drag drags[] = {{"refuge", "tau2", 2, 0, 1},   {"refuge+memory", "tau2", 5, 0, 1},
                               {"gestation", "tau", 0, 0, 1}, {"allee", "tau", 1, 0, 1},
                               {"fear", "tau", 1, 0, 1},      {"fractional", "beta", 1, 0.5, 1}};
  static const char *const pages[] = {"series", "spectrum", "sweep", "chart", "basins"};
  const int count = G_N_ELEMENTS(drags);
  if (argc == 1)
    report_launch(argv[0]);
  g_autoptr(GApplication) application = rf_application_new();
  g_assert_true(g_application_register(application, NULL, NULL));
  g_application_activate(application);
  window = gtk_application_get_active_window(GTK_APPLICATION(application));
  GdkFrameClock *clock = gtk_widget_get_frame_clock(GTK_WIDGET(window));
  g_signal_connect(clock, "before-paint", G_CALLBACK(frame_begins), NULL);
  g_signal_connect_after(clock, "after-paint", G_CALLBACK(frame_ends), NULL);
  double first = wait_for_frame();
  if (g_strcmp0(argv[1], "--launch") == 0)
    g_print("%.0f\n", first);
  g_main_context_set_poll_func(NULL, timed_poll);
  for (int i = 0; i < count; i++)
    if (argc == 1 || g_str_equal(argv[1], drags[i].model))
      report_delay(&drags[i]);
  for (gsize i = 0; i < G_N_ELEMENTS(pages); i++)
    if (argc == 1 || g_str_equal(argv[1], pages[i]))
      report_holds(drags, count, pages[i]);
  if (argc == 1)
    report_memory(&drags[0]);
  return 0;
}
