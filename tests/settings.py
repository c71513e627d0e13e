"""The product's settings, on a scratch data folder that belongs to this test process."""

import atexit
import os
import shutil
import tempfile

for name in list(os.environ):
    if name.startswith("PEREGON_") or name in ("DATABASE_URL", "CELERY_BROKER_URL"):
        del os.environ[name]

# Not under pytest's own temporary folder, which is closed to PostgreSQL's account.
os.environ["PEREGON_DATA"] = tempfile.mkdtemp(prefix="peregon-test-")
os.environ["PEREGON_WEAK_TEST_PASSWORDS"] = "1"
atexit.register(shutil.rmtree, os.environ["PEREGON_DATA"], ignore_errors=True)
# Playwright keeps an event loop in the main thread, which Django would take for async code.
os.environ["DJANGO_ALLOW_ASYNC_UNSAFE"] = "1"

from config.settings import *  # noqa: E402, F403

# Look static files up on demand, instead of listing them all for every test client.
WHITENOISE_AUTOREFRESH = True
