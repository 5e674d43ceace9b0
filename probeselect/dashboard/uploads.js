// One chunk is in flight at a time: the next is sent when the server has stored the last.
const CHUNK_BYTES = 2 << 20

function element(tag, className, ...children) {
  const node = document.createElement(tag)
  node.className = className
  node.append(...children)
  return node
}

function icon(name) {
  const node = element("span", "icon", name)
  node.ariaHidden = "true"
  return node
}

function fileRow(name, action, onClick, ...extras) {
  const button = element("button", "plain", icon("close"))
  button.ariaLabel = button.title = `${action} ${name}`
  button.onclick = onClick
  return element("div", "file", element("span", "name", name), ...extras, button)
}

// A folder travels as a tar file, so that the server reads it by the rules for any folder.
const BLOCK = 512
const utf8 = (text) => new TextEncoder().encode(text)

function tarEntry(type, content) {
  const header = new Uint8Array(BLOCK)
  const put = (at, text) => header.set(utf8(text), at)
  put(0, "file")
  put(124, content.size.toString(8).padStart(11, "0"))
  put(148, `        ${type}`)
  put(257, "ustar\x0000")
  put(148, `${header.reduce((sum, byte) => sum + byte).toString(8).padStart(6, "0")}\0`)
  return [header, content, new Uint8Array((BLOCK - content.size % BLOCK) % BLOCK)]
}

function packed(name, members) {
  const parts = members.flatMap(([path, file]) => {
    // The path goes in a pax record, which starts with its own length.
    const record = ` path=${path}\n`
    const size = utf8(record).length
    const length = size + String(size + String(size).length).length
    return [...tarEntry("x", new Blob([length + record])), ...tarEntry("0", file)]
  })
  return new File([...parts, new Uint8Array(2 * BLOCK)], name)
}

async function filesWithin(folder, prefix = "") {
  const [reader, found] = [folder.createReader(), []]
  const next = () => new Promise((resolve, reject) => reader.readEntries(resolve, reject))
  for (let entries = await next(); entries.length; entries = await next()) {
    for (const entry of entries) {
      const path = prefix + entry.name
      if (entry.isDirectory) {
        found.push(...await filesWithin(entry, `${path}/`))
      } else {
        found.push([path, await new Promise((resolve, reject) => entry.file(resolve, reject))])
      }
    }
  }
  return found
}

// A folder that cannot be walked stays as it is, and sending it says that it is unreadable.
function dropped(transfer) {
  return [...transfer.items].filter((item) => item.kind === "file").map((item) => {
    const [entry, file] = [item.webkitGetAsEntry(), item.getAsFile()]
    return entry?.isDirectory ? filesWithin(entry).then((found) => packed(entry.name, found), () => file) : file
  })
}

function chosenFolder(files) {
  const members = [...files].map((file) => [file.webkitRelativePath.replace(/^[^/]*\//, ""), file])
  return files.length ? [packed(files[0].webkitRelativePath.split("/")[0], members)] : []
}

export function render({model}) {
  const input = Object.assign(element("input", ""), {type: "file", hidden: true, multiple: model.multiple})
  input.ariaLabel = model.label
  const folderInput = Object.assign(element("input", ""), {type: "file", hidden: true, webkitdirectory: true})
  folderInput.ariaLabel = "Folder of targets"
  const folderButton = element("button", "plain folder", icon("folder_open"), "Choose a folder")
  const zone = element("button", "zone")
  const [stored, sending, problem] = ["files", "", ""].map((name) => element("div", name))

  function useOf(name) {
    const uses = Object.entries(model.uses instanceof Map ? Object.fromEntries(model.uses) : model.uses)
    if (!uses.length || model.file_names.length < 2) { return [] }
    const choice = element("select", "", ...uses.map(([use, label]) => new Option(label, use)))
    choice.ariaLabel = `Use of ${name}`
    choice.onchange = () => model.send_msg({step: "use", name, use: choice.value})
    return [choice]
  }

  function draw() {
    const words = element("span", "", element("b", "", model.label), element("span", "muted small", model.hint))
    const details = model.details && !model.file_names.length
    zone.replaceChildren(icon("upload_file"), words, ...(details ? [element("span", "muted hint", model.details)] : []))
    zone.classList.toggle("compact", model.compact || model.file_names.length > 0)
    stored.replaceChildren(...model.file_names.map((name, index) =>
      fileRow(name, "Remove", () => model.send_msg({step: "remove", index}), ...useOf(name))))
    const notice = element("div", "notice error", icon("error"), model.error)
    notice.role = "alert"
    const note = element("div", "notice warning", icon("warning"), model.note)
    note.role = "status"
    problem.replaceChildren(...(model.error ? [notice] : []), ...(model.note ? [note] : []))
    stored.scrollTop = stored.scrollHeight
  }

  let answer = null
  model.on("msg:custom", (reply) => answer?.(reply.accepted))
  const ask = (message) => new Promise((resolve) => {
    answer = resolve
    model.send_msg(message)
  })

  async function send(file, more) {
    let cancelled = false
    const bar = Object.assign(element("progress", ""), {max: file.size || 1, value: 0})
    sending.replaceChildren(fileRow(file.name, "Cancel", () => { cancelled = true }, bar))
    let going = await ask({step: "begin", name: file.name})
    try {
      for (let at = 0; going && !cancelled && at < file.size; at += CHUNK_BYTES) {
        going = await ask({step: "chunk", data: await file.slice(at, at + CHUNK_BYTES).arrayBuffer()})
        bar.value = at + CHUNK_BYTES
      }
      if (going) { going = await ask({step: cancelled ? "cancel" : "finish", more}) }
    } catch {
      going = await ask({step: "unreadable"})
    }
    sending.replaceChildren()
    return going && !cancelled
  }

  let queue = Promise.resolve()
  function take(files) {
    const chosen = [...files].slice(0, model.multiple ? undefined : 1)
    queue = queue.then(async () => {
      for (const [at, file] of chosen.entries()) {
        if (!await send(await file, at + 1 < chosen.length)) { break }
      }
    })
  }

  zone.onclick = () => input.click()
  input.onchange = () => { take(input.files); input.value = "" }
  folderButton.onclick = () => folderInput.click()
  folderInput.onchange = () => { take(chosenFolder(folderInput.files)); folderInput.value = "" }
  zone.ondragover = (event) => { event.preventDefault(); zone.classList.add("over") }
  zone.ondragleave = () => zone.classList.remove("over")
  zone.ondrop = (event) => {
    event.preventDefault()
    zone.classList.remove("over")
    take(model.folders ? dropped(event.dataTransfer) : event.dataTransfer.files)
  }
  for (const name of ["label", "hint", "file_names", "error", "note"]) { model.on(name, draw) }
  draw()
  const forFolders = model.folders ? [folderInput, folderButton] : []
  return element("div", "upload", input, element("div", "ways", zone, ...forFolders), stored, sending, problem)
}
