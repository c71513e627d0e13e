"""Signing in, and where each role starts."""

from django.contrib.auth.forms import AuthenticationForm
from django.contrib.auth.views import LoginView
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render

from journals.desk.pages import page
from journals.network.authors import Author
from journals.rules.people import Role

HOMES = {Role.DISPATCHER: "/board", Role.INSPECTOR: "/inspect", Role.ADMIN: "/setup"}


class SignInForm(AuthenticationForm):
    error_messages = dict.fromkeys(
        ("invalid_login", "inactive"), "Имя пользователя или пароль неверны."
    )


class SignIn(LoginView):
    template_name = "login.html"
    form_class = SignInForm


@page()
def home(request: HttpRequest, author: Author) -> HttpResponse:
    if author.person.role in HOMES:
        return redirect(HOMES[author.person.role])
    codes = list(author.visible_stations().values_list("code", flat=True)[:2])
    return redirect(f"/desk/{codes[0]}" if len(codes) == 1 else "/desk")


@page()
def stations(request: HttpRequest, author: Author) -> HttpResponse:
    return render(request, "desk/stations.html", {"stations": author.visible_stations()})
