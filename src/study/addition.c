#include "study/addition.h"

#include "study/axes.h"
#include "study/edit.h"

/* Added parameters come last, so the others have the same indices in both models. */
static void keep_view(const RfStudy *self, RfStudy *next, const RfView *view) {
  const RfViewSettings *former = rf_study_view(self, view);
  for (int axis = 0; axis < 2; axis++)
    if (view->axes[axis].kind == RF_AXIS_PARAMETER &&
        former->axes[axis].index >= rf_model_plain(self->model)->n_parameters)
      return;
  if (!rf_view_applies(self->model, view, NULL))
    return;
  RfViewSettings *settings = rf_study_edit_view(next, view), fresh = *settings;
  *settings = *former;
  if (!rf_view_check_axes(next, view, NULL))
    *settings = fresh;
}

static void keep_pins(const RfStudy *self, RfStudy *next) {
  int first = self->model->n_parameters;
  for (; next->n_pins < self->n_pins; next->n_pins++) {
    RfPin *pin = &next->pins[next->n_pins];
    *pin = self->pins[next->n_pins];
    for (int i = first; i < next->model->n_parameters; i++)
      pin->values[i] = next->model->addition->neutral(i - first);
  }
}

RfStudy *rf_study_with(const RfStudy *self, const RfAddition *addition, GError **error) {
  if (addition == self->model->addition)
    return rf_study_copy(self);
  g_autoptr(RfModel) model = rf_model_with(self->model, addition, error);
  if (!model)
    return NULL;
  RfStudy *next = rf_edit_carry_over(self, model);
  for (int i = 0; i < self->view_list->count; i++)
    keep_view(self, next, self->view_list->all[i]);
  if (!self->model->addition)
    keep_pins(self, next);
  next->enlarged &= next->front == self->front;
  return next;
}

RfStudy *rf_study_of_choice(const RfStudy *self, const RfScenarioChoice *choice) {
  RfStudy *next = rf_study_new(self->view_list, choice->model);
  next->export = self->export;
  if (rf_study_has_own_panels(self) && !rf_study_has_scenario_panels(self))
    rf_study_take_panels(next, self);
  rf_study_load_scenario(next, choice->scenario);
  return next;
}
