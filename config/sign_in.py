"""The settings of signing in."""

from datetime import timedelta

from config import directory

DIRECTORY = directory.read()
AUTHENTICATION_BACKENDS = [
    "journals.setup.lockout.LockingBackend",
    "django.contrib.auth.backends.ModelBackend",
]
SESSION_ENGINE = "journals.network.sessions"
AXES_HANDLER = "journals.setup.lockout.FailureHandler"
AXES_USERNAME_CALLABLE = "journals.setup.lockout.counted_name"
AXES_LOCKOUT_PARAMETERS = ["username"]
AXES_FAILURE_LIMIT = 5
AXES_COOLOFF_TIME = timedelta(minutes=15)
AXES_RESET_COOL_OFF_ON_FAILURE_DURING_LOCKOUT = False
AXES_DISABLE_ACCESS_LOG = True
AXES_ENABLE_ADMIN = AXES_VERBOSE = False
