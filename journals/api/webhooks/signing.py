"""Secrets and signatures, by the Standard Webhooks specification."""

import base64
import hashlib
import secrets
from datetime import datetime

import standardwebhooks

from journals.api.webhooks.models import Webhook


def new_secret() -> str:
    return "whsec_" + base64.b64encode(secrets.token_bytes(32)).decode()


def headers(webhook: Webhook, seq: int, body: bytes, now: datetime) -> dict[str, str]:
    # After a restore a `seq` can come again with another event, so the id covers the content.
    message = f"evt_{seq}_{hashlib.sha256(body).hexdigest()[:16]}"
    keys = [webhook.secret]
    if webhook.old_secret_until and now < webhook.old_secret_until:
        keys.append(webhook.old_secret)
    signatures = [standardwebhooks.Webhook(key).sign(message, now, body.decode()) for key in keys]
    return {
        "Content-Type": "application/json",
        "User-Agent": "Peregon",
        "webhook-id": message,
        "webhook-timestamp": str(int(now.timestamp())),
        "webhook-signature": " ".join(signatures),
    }
