"""A webhook's subscriber that expects every warrant in the ledger, in order."""

from tests.integration.receivers import Receiver
from tests.support.api import admin_of
from tests.support.waiting import wait_for

TYPE = "permit.issued"


class Subscriber(Receiver):
    """For a server that has issued no warrant yet."""

    def __init__(self, product):
        super().__init__()
        self.product, self.received = product, []
        self.respond = lambda handler, event: self.received.append(event["seq"]) or 204
        admin_of(product).post("/webhooks", url=self.url, types=[TYPE])

    def expected(self):
        query = "SELECT seq FROM ledger_entry WHERE type = %s ORDER BY seq"
        return [seq for (seq,) in self.product.sql(query, [TYPE])]

    def catch_up(self):
        last = self.expected()[-1]
        wait_for(lambda: last in self.received, "the webhook", seconds=120)

    def faults(self):
        """A delivery may be repeated, but none may be missing or early."""
        self.catch_up()
        is_whole = list(dict.fromkeys(self.received)) == self.expected()
        return {} if is_whole else {"webhooks": self.received}

    def counts(self):
        distinct = len(set(self.received))
        return {"delivered": distinct, "repeated": len(self.received) - distinct}
