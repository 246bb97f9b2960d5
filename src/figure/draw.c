#include "figure/draw.h"

#include "figure/layout.h"

void rf_figure_draw_frames(const RfFigure *self, RfCanvas *canvas, RfRect bounds,
                           RfMargins *margins, RfFrames *frames) {
  g_autoptr(RfLayout) layout = rf_layout_new(self, canvas, bounds, *margins, (RfPanelOptions){0});
  rf_layout_draw(layout, canvas);
  *margins = layout->margins;
  *frames = (RfFrames){layout->n_axes};
  for (int i = 0; i < layout->n_axes; i++)
    frames->frames[i] = layout->axes[i].frame;
  if (layout->axes->box)
    frames->projection = layout->axes->box->projection;
}

RfFrame rf_figure_draw(const RfFigure *self, RfCanvas *canvas, RfRect bounds, RfMargins *margins) {
  RfFrames frames;
  rf_figure_draw_frames(self, canvas, bounds, margins, &frames);
  return frames.frames[0];
}
