import re
from concurrent.futures import ThreadPoolExecutor
from io import StringIO
from threading import Barrier

import pytest
from django.core.management import CommandError, call_command
from django.db import connection
from django.test import Client
from django.utils import timezone

from journals.network.models import User
from journals.rules.refusals import Forbidden
from journals.setup import first_admin
from journals.setup.models import FirstLink
from tests.setup.samples import words
from tests.support.api import PASSWORD, Api, Failed

FORM = {"username": "chief", "surname": "Орлова", "password": PASSWORD, "repeated": PASSWORD}


def printed(*arguments):
    call_command(*arguments, stdout=(output := StringIO()))
    return output.getvalue()


def link():
    return re.search(r"http://testserver(/\S+)", printed("first_start", "http://testserver"))[1]


def test_the_link_creates_the_admin_once(db, client):
    assert "ещё не настроена" in words(client.get("/login"))
    address = link()
    assert FirstLink.objects.get().digest not in address
    assert "не совпадают" in words(client.post(address, FORM | {"repeated": "x"}))
    assert "короткий" in words(client.post(address, FORM | {"password": "x", "repeated": "x"}))
    assert "Что сделать дальше" in words(client.post(address, FORM, follow=True))
    assert Client().post(address, FORM | {"username": "second"}).status_code == 403
    assert [(user.username, user.role) for user in User.objects.all()] == [("chief", "admin")]
    assert printed("first_start", "http://testserver") == ""
    assert "ещё не настроена" not in words(Client().get("/login"))


def test_a_link_dies_with_a_restart_or_with_age(db, client):
    old, new = link(), link()
    assert [client.get(each).status_code for each in (old, new)] == [403, 200]
    FirstLink.objects.update(expires_at=timezone.now())
    assert client.get(new).status_code == 403


def test_the_demo_prints_no_link(db, settings):
    settings.DEMO = True
    assert printed("first_start", "http://testserver") == ""
    assert not FirstLink.objects.exists()


def test_two_at_once_make_one_admin(committing_admin):
    User.objects.update(role="inspector")
    secret, together = first_admin.new_link(), Barrier(4)

    def create(number):
        together.wait()
        try:
            values = {"username": f"chief{number}", "surname": "Орлова", "password": PASSWORD}
            return bool(first_admin.create_by_link(secret, values))
        except Forbidden:
            return False
        finally:
            connection.close()

    with ThreadPoolExecutor(4) as pool:
        assert sum(pool.map(create, range(4))) == 1
    assert User.objects.filter(role="admin").count() == 1


def test_a_lost_admin_password_is_reset(admin):
    password = printed("reset_admin_password").split()[-1]
    assert Api().signed_in("admin", password).get("/users")["results"][0]["username"] == "admin"
    with pytest.raises(Failed, match="401"):
        admin.get("/users")
    with pytest.raises(CommandError, match="name one of the admins: admin"):
        printed("reset_admin_password", "nobody")
