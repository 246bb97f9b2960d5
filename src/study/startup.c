#include "study/startup.h"

#include "config.h"

#include <glib/gi18n.h>
#include <locale.h>
#include <signal.h>

void rf_start_up(void) {
  (void)setlocale(LC_ALL, "");
  /* The plain C locale would print “ and ≤ as question marks. */
  if (!g_get_charset(NULL) && g_str_equal(setlocale(LC_CTYPE, NULL), "C"))
    (void)setlocale(LC_CTYPE, "C.UTF-8");
  bindtextdomain(GETTEXT_PACKAGE, LOCALEDIR);
  bind_textdomain_codeset(GETTEXT_PACKAGE, "UTF-8");
  textdomain(GETTEXT_PACKAGE);
  /* A file that outgrows its quota is then an error that can be reported, not the program's end. */
  (void)signal(SIGXFSZ, SIG_IGN);
}
