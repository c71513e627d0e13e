"""Signing in, and where each role starts."""

from typing import Any

from django.conf import settings
from django.contrib.auth.forms import AuthenticationForm
from django.contrib.auth.views import LoginView
from django.core.exceptions import ValidationError
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render

from journals.desk.pages import page
from journals.ledger.setup import has_admin
from journals.network import directory
from journals.network.authors import Author
from journals.rules.people import Role

HOMES = {Role.DISPATCHER: "/board", Role.INSPECTOR: "/inspect", Role.ADMIN: "/setup"}


class SignInForm(AuthenticationForm):
    error_messages = dict.fromkeys(
        ("invalid_login", "inactive"), "Имя пользователя или пароль неверны."
    )

    def clean(self) -> dict[str, Any]:
        try:
            return super().clean()
        except directory.UnavailableError as error:
            raise ValidationError(str(error)) from error

    def get_invalid_login_error(self) -> ValidationError:
        if not getattr(self.request, "axes_locked_out", False):
            return super().get_invalid_login_error()
        minutes = settings.AXES_COOLOFF_TIME.seconds // 60
        return ValidationError(
            f"Слишком много неверных паролей: вход под этим именем закрыт на {minutes} минут. "
            "Администратор может открыть его сразу."
        )


class SignIn(LoginView):
    template_name = "login.html"
    form_class = SignInForm

    def get_context_data(self, **more: Any) -> dict[str, Any]:
        return super().get_context_data(**more, is_empty=not (settings.DEMO or has_admin()))


@page()
def home(request: HttpRequest, author: Author) -> HttpResponse:
    if author.person.role in HOMES:
        return redirect(HOMES[author.person.role])
    codes = list(author.visible_stations().values_list("code", flat=True)[:2])
    return redirect(f"/desk/{codes[0]}" if len(codes) == 1 else "/desk")


@page()
def stations(request: HttpRequest, author: Author) -> HttpResponse:
    return render(request, "desk/stations.html", {"stations": author.visible_stations()})
