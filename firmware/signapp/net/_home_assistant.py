"""Home Assistant's MQTT discovery: a light, a text, a notify target and a dead-LED sensor."""

import json

from stpsign import __version__

if False:  # for types only
    from stpsign._app_api import Json

    from ._mqtt import Client

STATUS_TOPIC = "homeassistant/status"  # it says "online" there each time that it starts
_LONGEST_TEXT = 255  # of any state there


async def announce(client: "Client", name: str, home: str, can_detect: bool) -> None:
    id, state = "stpsign_" + name, home + "state"

    async def entity(kind: str, title: str, is_there: bool = True, **own: object) -> None:
        part = title.lower().replace(" ", "_")
        own.update(
            name=title,
            unique_id=id + "_" + part,
            device={"identifiers": [id], "name": name, "model": "stpsign", "sw": __version__},
            availability_topic=home + "online",
            payload_available="true",
            payload_not_available="false",
        )
        # An empty payload withdraws what the broker holds from before.
        topic = "homeassistant/%s/%s/%s/config" % (kind, id, part)
        await client.publish(topic, json.dumps(own) if is_there else "", True)

    await entity(
        "light",
        "Light",
        schema="json",
        command_topic=home + "brightness",
        state_topic=state,
        brightness=True,
        flash=False,
        transition=False,
    )
    await entity(
        "text",
        "Text",
        command_topic=home + "text",
        state_topic=state,
        value_template="{{ value_json.text }}",
    )
    await entity("notify", "Notify", command_topic=home + "notify")
    await entity(
        "sensor",
        "Dead LEDs",
        can_detect,
        state_topic=state,
        value_template="{{ value_json.dead_leds }}",
        state_class="measurement",
        entity_category="diagnostic",
    )


def state(status: "Json", messages: "dict[str, Json]") -> "Json":
    level, dead = status["brightness"], status["dead_leds"]
    text = messages.get("text", {}).get("text")
    return {
        "state": "ON" if level else "OFF",
        "brightness": max(1, round(255 * level)),
        "text": text[:_LONGEST_TEXT] if isinstance(text, str) else "",
        "dead_leds": dead["count"] if dead and "error" not in dead else None,
    }
