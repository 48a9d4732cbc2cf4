"""A visitor without a browser, speaking Streamlit's websocket protocol."""

import asyncio
import json
import random
import time
from typing import Any, Self
from urllib.parse import parse_qs

from streamlit.proto.BackMsg_pb2 import BackMsg
from streamlit.proto.ForwardMsg_pb2 import ForwardMsg
from websockets import Subprotocol, connect

PATIENCE_SECONDS = 90


class Visitor:
    """Opens one lesson, then changes its controls. `faults` lists every answer that was not right."""

    def __init__(self, site: str, link: str, number: int) -> None:
        self.site, self.number, self.random = site, number, random.Random(number)
        self.page, _, query = link.partition("?")
        # The seed tells visitors apart, so one's state showing up for another would be seen.
        self.query = f"{query}&seed={number}"
        self.faults: list[str] = []
        self.message: dict[str, Any] = {}
        self._element = self._fragment = self._script = self._paste_box = ""
        self._sent = 0

    async def __aenter__(self) -> Self:
        address = self.site.replace("http", "ws", 1) + "_stcore/stream"
        self._socket = await connect(address, subprotocols=[Subprotocol("streamlit")], max_size=None)
        await self._run(self._rerun())
        return self

    async def __aexit__(self, *_: object) -> None:
        await self._socket.close()

    async def move_a_slider(self) -> float:
        """Set the main slider to a random place in the stretch that a drag covers."""
        slider = next(c for c in self.message["controls"] if c["kind"] == "slider" and not c["folded"])
        count = round((slider["high"] - slider["low"]) / slider["step"]) + 1
        stops = slider.get("stops") or [round(slider["low"] + i * slider["step"], 10) for i in range(count)]
        return await self.change({slider["key"]: str(stops[int(self.random.uniform(0.1, 0.8) * len(stops))])})

    async def change(self, edits: dict[str, str]) -> float:
        """Seconds from sending `edits` until the run that answers them has finished."""
        self._sent += 1
        request = {"id": f"{self.number}-{self._sent}", "lesson": self.message["lesson"], "edits": edits}
        rerun = self._rerun()
        rerun.rerun_script.fragment_id = self._fragment
        trigger = rerun.rerun_script.widget_states.widgets.add()
        trigger.id = f"$$STREAMLIT_INTERNAL_KEY_{self._element}__events"
        trigger.json_trigger_value = json.dumps([{"event": "request", "value": request}])
        start = time.perf_counter()
        await self._run(rerun)
        seconds = time.perf_counter() - start
        shown = {key: texts[0] for key, texts in parse_qs(self.message["query"]).items()}
        expected = edits | {"seed": str(self.number)}
        if (
            self.message["errors"]
            or self.message["answers"] != request["id"]
            or not expected.items() <= shown.items()
        ):
            self.faults.append(
                f"{self.message['lesson']}: sent {expected}, got {shown} {self.message['errors']}"
            )
        return seconds

    async def paste(self, text: str) -> None:
        """Paste a log into a lesson that takes one."""
        rerun = self._rerun()
        rerun.rerun_script.widget_states.widgets.add(id=self._paste_box, string_value=text)
        await self._run(rerun)
        if self.message["presets"]:
            self.faults.append("the pasted log was not used")

    def _rerun(self) -> BackMsg:
        message = BackMsg()
        state = message.rerun_script
        state.query_string, state.page_name, state.page_script_hash = self.query, self.page, self._script
        return message

    async def _run(self, rerun: BackMsg) -> None:
        await self._socket.send(rerun.SerializeToString())
        async with asyncio.timeout(PATIENCE_SECONDS):
            while not (reply := await self._receive()).HasField("script_finished"):
                element = reply.delta.new_element
                if reply.HasField("navigation"):
                    self._script = reply.navigation.page_script_hash
                elif element.HasField("exception"):
                    self.faults.append(f"{self.page}: {element.exception.message}")
                elif element.HasField("text_area"):
                    self._paste_box = element.text_area.id
                elif element.HasField("bidi_component"):
                    self._element, self._fragment = element.bidi_component.id, reply.delta.fragment_id
                    self.message = json.loads(element.bidi_component.bytes)

    async def _receive(self) -> ForwardMsg:
        frame = await self._socket.recv()
        assert isinstance(frame, bytes)
        return ForwardMsg.FromString(frame)
