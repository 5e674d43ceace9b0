import asyncio
from concurrent.futures import ThreadPoolExecutor
from unittest.mock import Mock

import pytest
from bokeh.document import Document
from panel.io import document as panels

from probeselect.dashboard.server.sending import send_all_queued_updates


class Socket:
    pass


async def sent_when_queued_after(turns, monkeypatch):
    """Queue one update, and another so many turns of the loop later."""
    sent, page, connection = [], Document(), Mock(_socket=Socket())
    connection.protocol.create = lambda kind, events: events[0]

    def write(connection, msg):
        sent.append(msg)
        return [asyncio.ensure_future(asyncio.sleep(0))]

    monkeypatch.setitem(panels.extra_socket_handlers, Socket, write)
    panels.schedule_write_events(page, [connection], ["plot"])
    for _ in range(turns):
        await asyncio.sleep(0)
    panels.schedule_write_events(page, [connection], ["download"])
    for _ in range(50):
        await asyncio.sleep(0)
    return sent


@pytest.mark.parametrize("turns", range(6))
def test_an_update_queued_while_another_is_written_is_sent(turns, monkeypatch):
    send_all_queued_updates()
    with ThreadPoolExecutor(1) as apart:  # a browser test may have left a loop in this thread
        sent = apart.submit(asyncio.run, sent_when_queued_after(turns, monkeypatch)).result()
    assert sent == ["plot", "download"]
