// Shows the server's markup, and reports a click on anything with a data-action.
export function render({model}) {
  const root = document.createElement("div")

  function draw() {
    const focused = root.getRootNode().activeElement?.dataset
    root.innerHTML = model.content
    for (const time of root.querySelectorAll("time")) {
      time.textContent = new Date(time.dateTime).toLocaleString([], {dateStyle: "medium", timeStyle: "short"})
    }
    // A redraw must not take the keyboard away from where it was.
    for (const control of root.querySelectorAll("[data-action]")) {
      if (control.dataset.action === focused?.action && control.dataset.key === focused.key) {
        control.focus({preventScroll: true})
      }
    }
  }

  root.onclick = (event) => {
    const control = event.target.closest("[data-action]")
    if (control) { model.send_msg({...control.dataset, checked: Boolean(control.checked)}) }
  }
  model.on("content", draw)
  draw()
  return root
}
