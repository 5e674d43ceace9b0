"""Makes Panel send every update that it has queued for a busy websocket.

Panel 1.9 marks a page as having a queue, and clears the mark once its messages are written. A
message that is queued during that writing finds no mark when its turn comes, and waits for the
page's next update. If it was a download, there may be none.
"""

from bokeh.document import Document
from panel.io import document as panels

_send_if_marked = panels._dispatch_msgs


def send_all_queued_updates() -> None:
    panels._dispatch_msgs = _send_queued


async def _send_queued(page: Document) -> None:
    if page in panels._WRITE_MSGS:
        panels._WRITE_BLOCK[page] = True
    await _send_if_marked(page)
