"""The feed pushed to subscribers, signed as Standard Webhooks."""
