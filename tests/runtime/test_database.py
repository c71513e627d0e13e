import pytest
from django.core.management import call_command
from django.db import connection

pytestmark = pytest.mark.django_db


def ask(query):
    with connection.cursor() as cursor:
        cursor.execute(query)
        return cursor.fetchone()[0]


def test_cyrillic_search_ignores_case():
    assert ask("SELECT upper('Берёзки') LIKE upper('бЕРЁЗ%') AND 'ЁЛКИНО' ILIKE 'ёлкино'")


def test_commits_are_durable():
    assert (ask("SHOW fsync"), ask("SHOW synchronous_commit")) == ("on", "on")


def test_database_is_not_on_the_network():
    assert ask("SHOW listen_addresses") == ""


def test_migrations_match_the_models():
    call_command("makemigrations", "--check", "--dry-run")
