#include "fuzz.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
  g_autoptr(GError) error = NULL;
  g_autofree char *text = rf_text_decode((const char *)data, size, &error);
  RfModel *model = text ? rf_model_parse("fuzz", text, &error) : NULL;
  check_model(model, error);
  return 0;
}
