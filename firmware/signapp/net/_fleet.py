"""A sign as one of a fleet: what its MQTT topics mean, and what it tells the broker."""

import asyncio
import binascii
import hashlib
import json
from time import ticks_diff, ticks_ms

from stpsign._app_api import KeyedValueError

from .._commands import perform, reply_to, status
from .._request import MAX_BODY, Request, text_of
from ._dns import look_up
from ._link import BackOff, Link
from ._mqtt import Client, IdRefusedError
from ._retained import Retained, message_id

if False:  # for types only
    from stpsign._app_api import Json

    from .._state import State
    from ._wifi import Wifi
    from .config import Broker

_INBOXES = ("messages/+", "values", "brightness", "text", "notify")
_NOTICE_SECONDS = 15
_FIRST_PAUSE_MS, _LONGEST_PAUSE_MS = 1000, 30000
_STEADY_MS = 5000
_LISTEN_MS = 250
_SETTLE_MS = 1500  # for retained payloads to arrive
_STATUS_MS, _STATUS_GAP_MS = 60000, 500
_MAX_WAITING = 16
_EXPIRED_FORMAT = "1 "
_DISCOVERY_TRIES = 2


class FleetClient:
    def __init__(self, name: str, broker: "Broker", wifi: "Wifi", state: "State") -> None:
        self._name, self._broker, self._wifi, self._state = name, broker, wifi, state
        self._id = "stpsign-" + name
        self._home = "stpsign/%s/" % name
        self._roots = ["stpsign/group/%s/" % group for group in broker.groups] + [self._home]
        self._retained = Retained()
        self._outbox: "list[tuple[str, str]]" = []
        self._to_probe: "list[str]" = []
        self._probed = ""
        self._broker_remembers = self._has_recalled = self._is_discovery_due = False
        self._discovery_tries = _DISCOVERY_TRIES
        self._home_assistant = None
        if broker.discovery:
            from . import _home_assistant

            self._home_assistant = _home_assistant
        state.network["mqtt"] = "connecting"

    async def run(self) -> None:
        back_off, network = BackOff(_FIRST_PAUSE_MS, _LONGEST_PAUSE_MS), self._state.network
        while True:
            await self._wifi.until_up()
            began = ticks_ms()
            try:
                ip = await look_up(self._broker.host, self._wifi.name_server())
                with Link() as link:
                    link.connect(ip, self._broker.port)
                    client = Client(link, self._on_message)
                    await self._join(client)
                    await self._stay(client)
            except (OSError, MemoryError) as error:
                was_in = network["mqtt"] == "connected"
                if was_in and not 0 <= ticks_diff(ticks_ms(), began) < _STEADY_MS:
                    back_off.reset()
                    self._discovery_tries = self._discovery_tries or 1  # its rules may have changed
                if isinstance(error, IdRefusedError):
                    # Every broker must take up to 23 letters and digits.
                    digest = hashlib.sha256(self._name.encode()).digest()
                    self._id = "stpsign" + binascii.hexlify(digest[:8]).decode()
                is_worded = error.args and isinstance(error.args[0], str)
                network["mqtt"] = str(error) if is_worded else "the broker does not answer"
            await back_off.pause()

    async def _join(self, client: Client) -> None:
        home, broker = self._home, self._broker
        await client.connect(self._id, broker.user, broker.password, (home + "online", "false"))
        self._retained.reconnect()
        self._broker_remembers = self._has_recalled = False
        # The broker keeps this list for the sign, which so needs no flash to outlast a power cut.
        await client.subscribe([home + "spent"])
        await client.ping()
        self._has_recalled = True  # some brokers send retained payloads unasked, before this
        await self._discover(client)
        for root in self._roots:
            if not await client.subscribe([root + inbox for inbox in _INBOXES]):
                self._report(root + "#", {"error": "the broker forbids these topics"})
            await client.subscribe([root + "command"])  # an access list need not allow this one
        self._state.network["mqtt"] = "connected"
        await client.publish(home + "online", "true", True)

    async def _discover(self, client: Client) -> None:
        """A broker with an access list may hang up at these topics. The sign then does without."""
        self._is_discovery_due = False
        if self._home_assistant and self._discovery_tries:
            network = self._state.network
            self._discovery_tries -= 1
            network["discovery"] = "the broker hangs up: let it take homeassistant/#"
            await client.subscribe([self._home_assistant.STATUS_TOPIC])
            can_detect = self._state.self_test.is_possible
            await self._home_assistant.announce(client, self._name, self._home, can_detect)
            self._discovery_tries, network["discovery"] = _DISCOVERY_TRIES, "sent"

    async def _stay(self, client: Client) -> None:
        state = self._state
        joined = told = ticks_ms()
        is_settled, news, expired = False, None, "unknown"
        while self._wifi.is_up():
            if self._outbox:
                topic, payload = self._outbox.pop(0)
                await client.publish(self._home + topic, payload)
            if self._to_probe:
                await self._probe(client, self._to_probe.pop(0))
            if self._is_discovery_due:
                await BackOff(_FIRST_PAUSE_MS, _FIRST_PAUSE_MS).pause()  # not a fleet at once
                await self._discover(client)
                news = None
            settle_ms = _SETTLE_MS if self._broker_remembers else 0
            if not is_settled and ticks_diff(ticks_ms(), joined) >= settle_ms:
                await client.ping()
                self._drop_withdrawn()
                is_settled, news = True, None
            quiet_ms = ticks_diff(ticks_ms(), told)
            latest = state.changes, state.log.recent[-1:]
            if news is None or quiet_ms > (_STATUS_MS if latest == news else _STATUS_GAP_MS):
                news, told = latest, ticks_ms()
                await self._tell_status(client)
                if is_settled:
                    was, expired = expired, self._retained.expired(state.messages.bodies())
                    if expired != was:
                        await client.publish(self._home + "spent", _EXPIRED_FORMAT + expired, True)
            await client.listen(0 if self._outbox or self._to_probe else _LISTEN_MS)
        raise OSError("the Wi-Fi link was lost")

    async def _probe(self, client: Client, topic: str) -> None:
        """Learn what the broker holds. It marks that as retained only for a new subscription."""
        self._probed = topic
        self._retained.note_held(topic, None)
        try:
            await client.subscribe([topic])
            await client.unsubscribe(topic)
        finally:
            self._probed = ""

    async def _tell_status(self, client: Client) -> None:
        facts = status(self._state)
        await asyncio.sleep_ms(0)
        await client.publish(self._home + "status", json.dumps(facts), True)
        if self._home_assistant:
            shown = self._home_assistant.state(facts, self._state.messages.bodies())
            await client.publish(self._home + "state", json.dumps(shown), True)

    def _drop_withdrawn(self) -> None:
        """Messages that were removed while the sign was away. A broker that has lost even the
        sign's own list has restarted, and nobody removed anything."""
        for topic in self._retained.withdrawn():
            if self._broker_remembers and (id := message_id(topic)):
                self._state.messages.remove(id)
                self._retained.forget(topic)

    async def _on_message(self, name: bytes, payload: "bytes | None", is_retained: bool) -> None:
        topic = ""
        try:
            topic = text_of(name)
            if self._home_assistant and topic == self._home_assistant.STATUS_TOPIC:
                self._is_discovery_due |= payload == b"online" and not is_retained
            elif topic == self._home + "spent":
                if is_retained and payload:
                    self._broker_remembers = True
                    self._retained.recall(payload[len(_EXPIRED_FORMAT) :])
            elif is_retained and topic == self._probed:
                self._retained.note_held(topic, payload)
            elif self._has_recalled:
                for root in self._roots:
                    if topic.startswith(root):
                        await self._take(topic, topic[len(root) :], payload, is_retained)
        except Exception as error:  # a retained payload would bring it back at every restart
            self._report(topic, reply_to(error).body)

    async def _take(
        self, topic: str, inbox: str, payload: "bytes | None", is_retained: bool
    ) -> None:
        is_message = message_id(topic) is not None
        if not (is_message or inbox in _INBOXES or inbox == "command"):
            return
        if is_retained and inbox in ("command", "notify"):
            return  # an action would be done again at each reconnect
        if payload is None:
            raise KeyedValueError("the body is too long", "the limit is %d bytes" % MAX_BODY)
        if inbox == "command":
            reply = await perform(self._state, Request.from_line(payload))
            self._post("reply", "%d %s" % (reply.status, b"".join(reply.pieces()).decode()))
            return
        if is_retained and self._retained.is_repeat(topic, payload):
            return
        request = _request_for(inbox, payload)
        request.is_retained = is_retained and is_message
        reply = await perform(self._state, request)
        if reply.status not in (200, 404):  # which is removing what is not there
            self._report(topic, reply.body)
            return
        if is_message and not is_retained and topic not in self._to_probe:
            self._to_probe = self._to_probe[-2 * _MAX_WAITING :] + [topic]
        if payload or is_message:
            self._retained.take(topic, payload, is_retained)
        else:
            self._retained.forget(topic)
        if request.path == "messages/" and (warnings := reply.body.get("warnings")):
            self._report(topic, {"warnings": warnings})

    def _report(self, topic: str, report: "Json") -> None:
        if "error" in report:
            report.setdefault("key", [])
        self._post("errors", json.dumps(dict(report, topic=topic)))

    def _post(self, topic: str, payload: str) -> None:
        if len(self._outbox) < _MAX_WAITING:
            self._outbox.append((topic, payload))


def _request_for(inbox: str, payload: bytes) -> Request:
    """A topic is a command's path, except for the two that take plain text."""
    if inbox in ("text", "notify"):
        text = text_of(payload)
        item: "Json" = {"text": text}
        if inbox == "notify":  # long enough to scroll by once
            item.update(priority="urgent", expires=_NOTICE_SECONDS + len(text) // 5)
        inbox, payload = "messages/" + inbox, json.dumps(item).encode() if text.strip() else b""
    if payload:
        return Request("PUT", inbox, payload)
    if inbox == "brightness":
        return Request("PUT", inbox, b"auto")
    return Request("DELETE" if "/" in inbox else "GET", inbox)
