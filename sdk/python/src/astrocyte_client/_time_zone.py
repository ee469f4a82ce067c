"""Keeps a datetime's offset, which a Timestamp loses, as the server does for times in JSON."""

from collections.abc import Mapping
from datetime import datetime

from google.protobuf.message import Message

# The times whose zone decides what day "yesterday" is.
ZONED_FIELDS = ("occurred_at", "query_reference_date")


def fill_time_zone(message: Message, fields: Mapping[str, object]) -> None:
    zone_field = message.DESCRIPTOR.fields_by_name.get("time_zone")
    if zone_field is None:
        return
    given = fields.get("time_zone")
    # Where the field is optional, an empty one is a choice of UTC.
    if given or (given is not None and zone_field.has_presence):
        return
    for name in ZONED_FIELDS:
        moment = fields.get(name)
        if isinstance(moment, datetime) and moment.utcoffset():
            offset = moment.strftime("%z")
            setattr(message, zone_field.name, f"{offset[:3]}:{offset[3:5]}")
