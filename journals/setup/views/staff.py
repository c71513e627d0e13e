"""The people who sign in."""

from typing import Any

from django.contrib import messages
from django.contrib.auth import update_session_auth_hash
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.views.decorators.http import require_POST

from journals.api.bodies.setup import UserBody, UserChangeBody
from journals.desk.pages import page
from journals.ledger.setup import save_user, take_turn
from journals.network.authors import Author
from journals.network.changes import station_names
from journals.network.models import User
from journals.rules.people import Role
from journals.setup import lockout
from journals.setup.forms import PersonForm
from journals.setup.passwords import new_password
from journals.setup.saving import saving
from journals.setup.views import posted

_SHOWN = ("username", "surname", "initials", "role", "stations", "is_active", "directory")


@page(Role.ADMIN)
def staff(request: HttpRequest, author: Author) -> HttpResponse:
    names, locked = station_names(), lockout.locked_usernames()
    rows = [
        {
            "user": user,
            "stations": sorted(names.get(code, code) for code in user.stations),
            "locked": user.username in locked,
        }
        for user in User.objects.order_by("-is_active", "surname", "username")
    ]
    return render(request, "setup/staff.html", {"rows": rows})


def _save(request: HttpRequest, author: Author, number: int | None, values: dict[str, Any]) -> User:
    with saving(author) as write:
        take_turn()
        user = User() if number is None else User.objects.get(pk=number)
        save_user(write, user, values)
    if "password" in values:
        lockout.unlock(user.username)
        if user == request.user:
            update_session_auth_hash(request, user)
    return user


def _show_password(request: HttpRequest, user: User, password: str) -> HttpResponse:
    """In this answer and nowhere else: a redirect would have to keep it somewhere."""
    return render(request, "setup/password.html", {"person": user, "password": password})


@page(Role.ADMIN)
def person(request: HttpRequest, author: Author, number: int | None = None) -> HttpResponse:
    known = None if number is None else User.objects.get(pk=number)
    initial = {name: getattr(known, name) for name in _SHOWN} if known else {}
    form = PersonForm(posted(request), initial=initial)
    if form.is_valid():
        stated = dict(form.cleaned_data)
        has_own = stated["password"] or (known and not known.directory)
        generated = "" if has_own or stated.get("directory") else new_password()
        stated["password"] = stated["password"] or generated or None
        if known:
            del stated["username"]
        with form.showing_faults():
            values = (UserChangeBody if known else UserBody).read(stated)
            user = _save(request, author, number, values)
            if generated:
                return _show_password(request, user, generated)
            messages.success(request, f"Сохранено: {user.person.name}")
            return redirect("/setup/staff")
    return render(request, "setup/person.html", {"form": form, "known": known})


@page(Role.ADMIN)
@require_POST
def reset_password(request: HttpRequest, author: Author, number: int) -> HttpResponse:
    password = new_password()
    user = _save(request, author, number, {"password": password, "directory": False})
    return _show_password(request, user, password)


@page(Role.ADMIN)
@require_POST
def unlock(request: HttpRequest, author: Author, number: int) -> HttpResponse:
    user = User.objects.get(pk=number)
    lockout.unlock_by(author.person, user)
    messages.success(request, f"{user.person.name} снова может войти.")
    return redirect("/setup/staff")
