"""Who may open a page."""

from collections.abc import Callable
from functools import wraps
from typing import Any, Concatenate, ParamSpec

from django.contrib.auth.views import redirect_to_login
from django.core.exceptions import ObjectDoesNotExist
from django.http import HttpRequest, HttpResponse, HttpResponseBase
from django.middleware.csrf import get_token
from django.shortcuts import render
from django.utils.cache import add_never_cache_headers
from rest_framework.exceptions import ValidationError

from journals.api.problems import flattened
from journals.desk import release
from journals.network.authors import Author
from journals.network.models import User
from journals.rules.people import Role
from journals.rules.refusals import Forbidden, Invalid

P = ParamSpec("P")
View = Callable[Concatenate[HttpRequest, Author, P], HttpResponseBase]


def page(*roles: Role) -> Callable[[View[P]], Callable[..., HttpResponseBase]]:
    """For signed-in people of these roles, or of any. The view gets their Author second.

    Forbidden, a missing row and bad input become pages that say what is wrong.
    """

    def decorate(view: View[P]) -> Callable[..., HttpResponseBase]:
        @wraps(view)
        def guarded(request: HttpRequest, **path: Any) -> HttpResponseBase:
            if not isinstance(request.user, User):
                return redirect_to_login(request.get_full_path())
            get_token(request)  # the page's commands send this cookie back as a header
            response = _answer(view, roles, request, Author.of(request.user), **path)
            add_never_cache_headers(response)
            response[release.HEADER] = release.release()
            return response

        return guarded

    return decorate


def _answer(
    view: View[...], roles: tuple[Role, ...], request: HttpRequest, author: Author, **path: Any
) -> HttpResponseBase:
    try:
        if roles and author.person.role not in roles:
            raise Forbidden("Эта страница — не для вашей должности.")
        return view(request, author, **path)
    except Forbidden as error:
        return problem_page(request, 403, str(error))
    except ObjectDoesNotExist:
        return not_found(request)
    except Invalid as error:
        return problem_page(request, 400, error.message)
    except ValidationError as error:
        return problem_page(request, 400, " ".join(text for _, text in flattened(error.detail)))


def problem_page(request: HttpRequest, status: int, message: str) -> HttpResponse:
    return render(request, "problem.html", {"message": message}, status=status)


def not_found(request: HttpRequest, exception: Exception | None = None) -> HttpResponse:
    return problem_page(request, 404, "Такой страницы или записи нет.")


def csrf_failure(request: HttpRequest, reason: str = "") -> HttpResponse:
    return problem_page(request, 403, "Страница устарела. Откройте её заново и повторите.")
