"""Stations and sections as the ledger last defined them, and the people who may sign in."""

from functools import cached_property

from django.contrib.auth.base_user import AbstractBaseUser, BaseUserManager
from django.contrib.postgres.fields import ArrayField
from django.contrib.postgres.indexes import GinIndex
from django.db import models

from journals.network.codec import from_plain
from journals.rules.layout import Layout, Place, StationSetup
from journals.rules.people import Person, Role


class Station(models.Model):
    code = models.TextField(primary_key=True)
    name = models.TextField()
    district = models.TextField()
    place_data = models.JSONField()
    setup_data = models.JSONField()

    @cached_property
    def place(self) -> Place:
        return from_plain(self.place_data, Place)

    @cached_property
    def setup(self) -> StationSetup:
        return from_plain(self.setup_data, StationSetup)


class Section(models.Model):
    code = models.TextField(primary_key=True)
    name = models.TextField()
    district = models.TextField()
    stations = ArrayField(models.TextField())  # both ends, then any auxiliary posts
    layout_data = models.JSONField()

    class Meta:
        indexes = [GinIndex(fields=["stations"], name="section_by_station")]

    @cached_property
    def layout(self) -> Layout:
        return from_plain(self.layout_data, Layout)


class User(AbstractBaseUser):
    USERNAME_FIELD = "username"

    username = models.CharField(max_length=64, unique=True)
    surname = models.TextField()
    initials = models.TextField(blank=True)
    role = models.TextField(choices=[(role.value, role.value) for role in Role])
    stations = ArrayField(models.TextField(), default=list)
    is_active = models.BooleanField(default=True)
    directory = models.BooleanField(default=False, db_default=False)  # LDAP checks the password

    objects = BaseUserManager["User"]()

    @property
    def person(self) -> Person:
        return Person(self.username, f"{self.surname} {self.initials}".strip(), Role(self.role))


class Token(models.Model):
    """Only the digest is kept, so a copy of the database gives away no token."""

    user = models.ForeignKey(User, models.PROTECT, related_name="tokens")
    digest = models.CharField(max_length=64, unique=True)
    name = models.TextField(blank=True)
    stations = ArrayField(models.TextField(), null=True)  # None: all of the user's
    created_at = models.DateTimeField(auto_now_add=True)
    expires_at = models.DateTimeField()
    revoked_at = models.DateTimeField(null=True)
