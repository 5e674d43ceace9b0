"""The stage of a run, its clock and its bar."""

from typing import ClassVar

import param
from panel.custom import JSComponent

from probeselect.dashboard.style import STYLESHEET


class ProgressBar(JSComponent):
    """It changes text in place. A pane would have the whole page laid out again at each tick."""

    stage = param.String()
    clock = param.String()
    left = param.String()
    percent = param.Integer(-1, doc="Below 0 if it is not known.")

    _stylesheets: ClassVar = [STYLESHEET]
    _esm = """
    const element = (tag, className) => Object.assign(document.createElement(tag), {className})

    export function render({model}) {
      const words = {
        stage: element("h2", ""),
        left: element("span", "left"),
        clock: element("span", "muted clock"),
      }
      const [whole, top] = [element("div", "run-progress"), element("div", "")]
      const bar = Object.assign(element("progress", ""), {max: 100})
      bar.ariaLabel = "Progress of the run"
      words.stage.ariaLive = "polite"
      for (const [name, node] of Object.entries(words)) {
        const write = () => { node.textContent = model[name] }
        model.on(name, write)
        write()
      }
      const fill = () => {
        if (model.percent < 0) { bar.removeAttribute("value") } else { bar.value = model.percent }
      }
      model.on("percent", fill)
      fill()
      top.append(...Object.values(words))
      whole.append(top, bar)
      return whole
    }
    """
