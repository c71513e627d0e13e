"""A reader of the event stream."""

import http.client
import json


class Stream:
    def __init__(self, api, query="", headers=None):
        token = {"Authorization": f"Bearer {api.token}"} if api.token else {}
        self.client = http.client.HTTPConnection("127.0.0.1", api.server.port, timeout=30)
        self.client.request("GET", f"/api/v1/events/stream{query}", None, token | (headers or {}))
        self.response = self.client.getresponse()
        self.status = self.response.status

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self.client.close()

    def __iter__(self):
        """Each message's fields, until the server ends the stream."""
        fields = {}
        while line := self.response.readline().decode():
            if line == "\n":
                yield fields | {"data": json.loads(fields["data"])}
                fields = {}
            else:
                name, _, value = line.rstrip("\n").partition(": ")
                fields[name] = value

    def events_until(self, seq):
        events = []
        for message in self:
            if "event" not in message:
                assert int(message["id"]) == message["data"]["seq"]
                events.append(message["data"])
                if events[-1]["seq"] >= seq:
                    break
        return events

    def problem(self):
        return self.status, json.loads(self.response.read())["code"]
