"""The lake's outbox: messages that wait to be sent through Apprise, and what has been told already.

An address may hold a password, so none is stored or logged. An address is known by its place in the list.
"""

from __future__ import annotations

import json
import logging
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import asdict, dataclass, field
from typing import Any

from filelock import FileLock

from pipelines.digests import digest
from pipelines.lake.layout import Lake

_FILE_NAME = "outbox.json"
_MOST_KEPT = 50
_TIMEOUT_SECONDS = 60


@dataclass
class Message:
    """A notification, in plain text.

    `level` is info, warning or failure. `sent_to` has the keys of the addresses that have it.
    """

    title: str
    body: str
    level: str
    sent_to: list[str] = field(default_factory=list)


@dataclass
class Outbox:
    """What is stored in the lake's `outbox.json`.

    `last_run` is the latest run whose changes were dealt with. `failures` has a key for each one told of.

    `had_addresses` says that some run on this lake had someone to tell.
    """

    last_run: str | None = None
    had_addresses: bool = False
    failures: list[str] = field(default_factory=list)
    waiting: list[Message] = field(default_factory=list)


@contextmanager
def outbox_of(lake: Lake, addresses: Sequence[str], warn: Callable[[str], None]) -> Iterator[Outbox]:
    """Hold the lake's outbox, to add to it. Afterwards send all that waits, and keep what could not be sent."""
    with FileLock(lake.root / ".outbox.lock"):
        outbox = _load(lake, warn)
        before = asdict(outbox)
        yield outbox
        if len(outbox.waiting) > _MOST_KEPT:
            warn(f"the message {outbox.waiting[0].title!r} is dropped: {_MOST_KEPT} newer ones wait to be sent")
        del outbox.waiting[:-_MOST_KEPT]
        del outbox.failures[:-_MOST_KEPT]
        if asdict(outbox) != before:
            _save(lake, outbox, warn)
        if outbox.waiting and addresses:
            outbox.waiting = send(outbox.waiting, addresses, warn)
            _save(lake, outbox, warn)


def send(messages: Sequence[Message], addresses: Sequence[str], warn: Callable[[str], None]) -> list[Message]:
    """Send each message, in order, to each address that lacks it. Returns those that some address still lacks."""
    import apprise

    logging.getLogger("apprise").propagate = False  # its log repeats parts of an address
    keys = []
    for place, address in enumerate(addresses, start=1):
        client = apprise.Apprise()
        if not client.add(address):
            keys.append(str(place))
            warn(f"address {place} of notify is no Apprise URL, so its messages wait: `apprise --details` lists them")
            continue
        key = digest(place, client[0].url(privacy=True))[:8]
        keys.append(key)
        for message in messages:
            if key in message.sent_to:
                continue
            if not _deliver(client, message):
                warn(
                    f"a message could not be sent to address {place} of notify ({client[0].service_name}), and is "
                    "tried again with the next run. `apprise -vv -b test ADDRESS` shows why"
                )
                break
            message.sent_to.append(key)
    return [message for message in messages if not set(keys) <= set(message.sent_to)]


def _deliver(client: Any, message: Message) -> bool:
    """Send one message to one address, and return whether that worked.

    Declared as text, the message is escaped by Apprise for each service that reads HTML or Markdown.
    """
    return bool(
        client.notify(
            message.body, message.title, notify_type=message.level, body_format="text", timeout=_TIMEOUT_SECONDS
        )
    )


def _load(lake: Lake, warn: Callable[[str], None]) -> Outbox:
    path = lake.root / _FILE_NAME
    try:
        stored = json.loads(path.read_bytes())
        return Outbox(**stored | {"waiting": [Message(**message) for message in stored["waiting"]]})
    except FileNotFoundError:
        return Outbox()
    except (OSError, ValueError, TypeError, KeyError):
        warn(f"{path} is damaged: any message that waited there is lost")
        return Outbox()


def _save(lake: Lake, outbox: Outbox, warn: Callable[[str], None]) -> None:
    """Store the outbox. A full disk must not keep back the message that says so."""
    draft = lake.root / f".{_FILE_NAME}.part"
    try:
        draft.write_text(json.dumps(asdict(outbox), indent=1), encoding="utf-8")
        draft.replace(lake.root / _FILE_NAME)
    except OSError as error:
        warn(f"{lake.root / _FILE_NAME} cannot be written ({error.strerror}), so a message may be repeated or lost")
