"""The page behind the one-time link."""

from django.conf import settings
from django.contrib.auth import login
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.views.decorators.cache import never_cache

from journals.api.bodies.setup import UserBody
from journals.desk.pages import problem_page
from journals.rules.people import Role
from journals.rules.refusals import Forbidden, Invalid
from journals.setup import first_admin
from journals.setup.forms import FirstAdminForm
from journals.setup.views import posted


@never_cache
def create_admin(request: HttpRequest, secret: str) -> HttpResponse:
    if not first_admin.is_live(secret):
        return problem_page(request, 403, first_admin.DEAD_LINK)
    form = FirstAdminForm(posted(request), initial={"username": "admin"})
    if form.is_valid():
        stated = form.cleaned_data | {"role": Role.ADMIN}
        with form.showing_faults():
            if stated.pop("repeated") != stated["password"]:
                raise Invalid("repeated", "Пароли не совпадают.")
            try:
                admin = first_admin.create_by_link(secret, UserBody.read(stated))
            except Forbidden as error:
                return problem_page(request, 403, str(error))
            login(request, admin, settings.AUTHENTICATION_BACKENDS[0])
            return redirect("/setup")
    return render(request, "setup/first.html", {"form": form})
