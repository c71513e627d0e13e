"""Django settings. Every environment variable is described in docs/install.md."""

import os
from datetime import timedelta
from pathlib import Path
from typing import Any
from urllib.parse import urlencode, urlsplit

import django_stubs_ext
import fontpkg

from config import environment, services
from config.sign_in import *  # noqa: F403 - Django reads settings as this module's names

django_stubs_ext.monkeypatch()
environment.forget_outside_services()

BASE_DIR = environment.PACKAGE_ROOT
DATA_DIR = environment.data_dir()
BACKUP_DIR = environment.backup_dir()
SECOND_COPY = environment.second_copy()
DEMO = environment.is_demo()
DEBUG = False

INSTALLED_APPS = [
    "django.contrib.auth",
    "django.contrib.contenttypes",
    "django.contrib.sessions",
    "django.contrib.messages",
    "django.contrib.postgres",
    "django.contrib.staticfiles",
    "rest_framework",
    "config",
    "journals.network",
    "journals.audit",
    "journals.ledger",
    "journals.shifts",
    "journals.timetable",
    "journals.movements",
    "journals.telephonograms",
    "journals.permits",
    "journals.orders",
    "journals.warnings",
    "journals.faults",
    "journals.paper",
    "forms_du",
    "drf_spectacular_sidecar",
    "journals.api",
    "journals.api.webhooks",
    "journals.desk",
    "journals.board",
    "axes",
    "journals.setup",
    "journals.demo",
    "journals.operations",
    "journals.exports",
    "journals.offline",
    "journals.manual",
]

MIDDLEWARE = [
    "journals.operations.tally.count_requests",
    "django.middleware.security.SecurityMiddleware",
    "config.middleware.content_security_policy",
    "journals.audit.origin.remember_request",
    "journals.operations.watch.take_marks",
    "config.middleware.token_api_shortcut",
    # Requests that carry an API token skip everything below.
    "whitenoise.middleware.WhiteNoiseMiddleware",
    "django.contrib.sessions.middleware.SessionMiddleware",
    "django.middleware.common.CommonMiddleware",
    "django.middleware.csrf.CsrfViewMiddleware",
    "django.contrib.auth.middleware.AuthenticationMiddleware",
    "django.contrib.messages.middleware.MessageMiddleware",
    "django.middleware.clickjacking.XFrameOptionsMiddleware",
    "config.middleware.DatabaseOutageMiddleware",
]

ROOT_URLCONF = "config.urls"
# Exact path -> dotted name of a native ASGI application, served without Django's handler.
ASGI_ROUTES: dict[str, str] = {"/api/v1/events/stream": "journals.api.stream.route.application"}
# Dotted names of callables that each web process runs before its first request.
START_UPS: list[str] = ["journals.operations.watch.start", "config.memory.start"]
# Dotted names of callables that each web process runs in the background once it has started.
WARM_UPS: list[str] = [
    "journals.operations.tally.start_sharing",
    "forms_du.engine.warm_up",
    "journals.desk.warrants_ahead.start",
]
WEB_THREADS = environment.number("PEREGON_WEB_THREADS")
MAX_REQUEST_BYTES = 10 * 1024 * 1024
DATA_UPLOAD_MAX_MEMORY_SIZE = MAX_REQUEST_BYTES
DATA_UPLOAD_MAX_NUMBER_FIELDS = 2500  # the page of the longest track table
# Seconds for which a client may stall while it sends a request or takes an answer.
CLIENT_TIMEOUT = environment.number("PEREGON_CLIENT_TIMEOUT")
# API requests a second that one web process takes from one user.
RATE_LIMIT = environment.number("PEREGON_RATE_LIMIT")
WEBHOOK_TIMEOUT = environment.number("PEREGON_WEBHOOK_TIMEOUT")
WEBHOOK_NETWORKS = environment.webhook_networks()

TEMPLATES = [
    {
        "BACKEND": "django.template.backends.django.DjangoTemplates",
        "DIRS": [BASE_DIR / ("templates" if environment.IN_CHECKOUT else "config/templates")],
        "APP_DIRS": True,
        "OPTIONS": {
            "context_processors": [
                "django.template.context_processors.request",
                "django.contrib.auth.context_processors.auth",
                "django.contrib.messages.context_processors.messages",
            ],
        },
    },
]
STATIC_URL = "/static/"
MANUAL_DIR = BASE_DIR / ("manual" if environment.IN_CHECKOUT else "config/manual")
STATICFILES_DIRS = [
    ("fonts", Path(fontpkg.path("PT Sans", 400)).parent),
    ("manual/images", MANUAL_DIR / "images"),
]
WHITENOISE_USE_FINDERS = True
WHITENOISE_MAX_AGE = 0  # a page of a new release must not run the scripts of the last

LANGUAGE_CODE = "ru"
TIME_ZONE = "Europe/Moscow"
USE_TZ = True
# A ДУ-61 lists the warnings that start within this time.
WARNING_HORIZON = timedelta(hours=environment.number("PEREGON_WARNING_HOURS"))
# After this long without service, the record is unknown until it is confirmed.
DOUBT_AFTER = timedelta(seconds=environment.number("PEREGON_DOUBT_AFTER"))

AUTH_USER_MODEL = "network.User"
LOGIN_URL = LOGOUT_REDIRECT_URL = "/login"
LOGIN_REDIRECT_URL = "/"
CSRF_FAILURE_VIEW = "journals.desk.pages.csrf_failure"
REST_FRAMEWORK: dict[str, Any] = {
    "DEFAULT_AUTHENTICATION_CLASSES": [
        "journals.api.authentication.BearerAuthentication",
        "rest_framework.authentication.SessionAuthentication",
    ],
    "DEFAULT_PERMISSION_CLASSES": ["rest_framework.permissions.IsAuthenticated"],
    "DEFAULT_RENDERER_CLASSES": ["journals.api.media.JsonRenderer"],
    "DEFAULT_CONTENT_NEGOTIATION_CLASS": "journals.api.media.AlwaysJson",
    "EXCEPTION_HANDLER": "journals.api.problems.handle",
}

# Database

_connection = services.database_parameters()
_options = dict(_connection)
_address = {key.upper(): _options.pop(key, "") for key in ("host", "port", "user", "password")}
_address["NAME"] = _options.pop("dbname", "")
# A short reconnect_timeout keeps the pool's back-off from outlasting an outage.
_pool = {"min_size": 1, "max_size": WEB_THREADS + 5, "timeout": 3, "reconnect_timeout": 2}
DATABASES: dict[str, dict[str, Any]] = {
    "default": {
        "ENGINE": "config.database",
        **_address,
        "TIME_ZONE": TIME_ZONE,  # times come back from the database as Moscow times
        "OPTIONS": _options | {"pool": _pool},
    },
}
DEFAULT_AUTO_FIELD = "django.db.models.BigAutoField"

# Background work

_outside_broker = environment.outside_service("CELERY_BROKER_URL")
EMBEDDED_BROKER = _outside_broker is None
CELERY_BROKER_URL = _outside_broker or f"sqla+postgresql+psycopg:///?{urlencode(_connection)}"
CELERY_BROKER_TRANSPORT_OPTIONS = (
    {"pool_pre_ping": True} if EMBEDDED_BROKER else {"socket_connect_timeout": 3}
)
CELERY_BROKER_USE_SSL = services.broker_tls(CELERY_BROKER_URL)
CELERY_BROKER_CONNECTION_MAX_RETRIES = None
# A connection for each task sent: one that is kept may never recover from a crash of the broker.
CELERY_BROKER_POOL_LIMIT = 0
# It concerns none of our tasks; unset, it brings a warning with each lost connection.
CELERY_WORKER_CANCEL_LONG_RUNNING_TASKS_ON_CONNECTION_LOSS = True
CELERY_TASK_IGNORE_RESULT = True
CELERY_TIMEZONE = TIME_ZONE
CELERY_WORKER_ENABLE_REMOTE_CONTROL = False
CELERY_BEAT_SCHEDULE: dict[str, dict[str, Any]] = {
    "heartbeat": {"task": "config.tasks.heartbeat", "schedule": 30, "options": {"expires": 30}},
    "keep-head": {"task": "journals.operations.tasks.keep_head", "schedule": 60},
    "nightly": {
        "task": "journals.operations.tasks.nightly",
        "schedule": environment.number("PEREGON_BACKUP_POLL"),
    },
    "webhooks": {
        "task": "journals.api.webhooks.tasks.sweep",
        "schedule": 2,
        "options": {"expires": 10},
    },
    "trim-webhook-log": {"task": "journals.api.webhooks.tasks.trim_log", "schedule": 3600},
    "exports": {"task": "journals.exports.tasks.sweep", "schedule": 5, "options": {"expires": 10}},
    "purge-broker": {"task": "config.tasks.purge_broker", "schedule": 300},
    "clear-sessions": {"task": "config.tasks.clear_sessions", "schedule": 6 * 3600},
}

# Security

SECRET_KEY = environment.secret_key()
METRICS_TOKEN: str = os.environ.get("PEREGON_METRICS_TOKEN", "")
# The address that people open, when it is not the one the server listens on.
PUBLIC_URL: str = os.environ.get("PEREGON_URL", "").rstrip("/")
_public = urlsplit(PUBLIC_URL)
ALLOWED_HOSTS = ["localhost", "127.0.0.1", "[::1]", *environment.listed("PEREGON_ALLOWED_HOSTS")]
ALLOWED_HOSTS += [_public.hostname] if _public.hostname else []
CSRF_TRUSTED_ORIGINS = [f"{_public.scheme}://{_public.netloc}"] if PUBLIC_URL else []

BEHIND_TLS_PROXY = _public.scheme == "https"
SECURE_PROXY_SSL_HEADER = ("HTTP_X_FORWARDED_PROTO", "https") if BEHIND_TLS_PROXY else None
SECURE_SSL_REDIRECT = SESSION_COOKIE_SECURE = CSRF_COOKIE_SECURE = BEHIND_TLS_PROXY
SECURE_REDIRECT_EXEMPT = ["^healthz$"]
SECURE_HSTS_SECONDS = 365 * 24 * 3600 if BEHIND_TLS_PROXY else 0
SECURE_HSTS_INCLUDE_SUBDOMAINS = SECURE_HSTS_PRELOAD = BEHIND_TLS_PROXY

# Blanks print from a frame of our own pages, so framing by the same origin stays allowed.
CONTENT_SECURITY_POLICY = (
    "default-src 'self'; img-src 'self' data:; base-uri 'none'; form-action 'self'; "
    "frame-src 'self' blob:; object-src 'self' blob:; frame-ancestors 'self'"
)
X_FRAME_OPTIONS = "SAMEORIGIN"
SILENCED_SYSTEM_CHECKS = ["security.W019"]  # it asks for DENY

# Lockout is by username alone, as a station's people share one terminal, and needs no
# middleware, as the two sign-in views answer for themselves.
SILENCED_SYSTEM_CHECKS += ["axes.W002", "axes.W006"]

SESSION_COOKIE_AGE = 7 * 24 * 3600
# Browsers share cookies between ports, and the demo must not sign anyone out of a real desk.
SESSION_COOKIE_NAME = "peregon_demo" if DEMO else "sessionid"
AUTH_PASSWORD_VALIDATORS = [
    {"NAME": "django.contrib.auth.password_validation.MinimumLengthValidator"},
    {"NAME": "django.contrib.auth.password_validation.CommonPasswordValidator"},
    {"NAME": "django.contrib.auth.password_validation.NumericPasswordValidator"},
]
if environment.is_on("PEREGON_WEAK_TEST_PASSWORDS"):
    PASSWORD_HASHERS = ["django.contrib.auth.hashers.MD5PasswordHasher"]

# Logs

LOG_LEVEL = (os.environ.get("PEREGON_LOG_LEVEL") or "WARNING").upper()
LOGGING = {
    "version": 1,
    "disable_existing_loggers": False,
    "formatters": {"json": {"()": "config.logs.JsonFormatter"}},
    "filters": {"repeats": {"()": "config.logs.RepeatFilter"}},
    "handlers": {
        "stderr": {"class": "logging.StreamHandler", "formatter": "json", "filters": ["repeats"]},
    },
    "root": {"handlers": ["stderr"], "level": LOG_LEVEL},
    "loggers": {
        "django": {"handlers": [], "level": LOG_LEVEL},
        # Django reports every 4xx answer as a warning.
        "django.request": {"level": "ERROR" if LOG_LEVEL == "WARNING" else LOG_LEVEL},
        "fontTools": {"level": "ERROR"},
    },
}
