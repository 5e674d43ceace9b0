"""Reaching into a Bokeh canvas, which has no elements to find."""

_PLACE = """([label, x, y]) => {
  const plots = [...Bokeh.index.all_views()].filter((view) => view.frame && view.el.isConnected)
  const titled = (fits) => plots.find((view) => view.model.left.concat(view.model.below)
    .some((axis) => fits(axis.axis_label ?? "")))
  const plot = titled((title) => title === label) ?? titled((title) => title.startsWith(label))
  if (!plot?.has_finished()) return null
  plot.el.scrollIntoView({block: "center"})
  const {left, top} = plot.el.getBoundingClientRect()
  return [left + plot.frame.x_scale.compute(x), top + plot.frame.y_scale.compute(y)]
}"""


def point_at(page, axis_label, x, y):
    """Move the pointer to the data point (x, y) of the plot that has such an axis."""
    page.wait_for_function(_PLACE, arg=[axis_label, x, y])
    page.wait_for_timeout(500)  # the layout settles after the first paint
    left, top = page.evaluate(_PLACE, [axis_label, x, y])
    page.mouse.move(left - 1, top)
    page.mouse.move(left, top)
    return left, top


def click_at(page, axis_label, x, y):
    page.mouse.click(*point_at(page, axis_label, x, y))


def hover_values(page):
    return page.locator(".bk-tooltip-row-value:visible")
