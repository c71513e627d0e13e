from django.contrib.auth.views import LogoutView
from django.urls import path, re_path

import journals.api.urls  # noqa: F401 - it registers the `name` converter
from journals.desk.books.catalogue import JOURNALS
from journals.desk.views import desk, entrance, reference
from journals.desk.views.journals import journal

urlpatterns = [
    path("", entrance.home),
    path("login", entrance.SignIn.as_view()),
    path("logout", LogoutView.as_view()),
    path("desk", entrance.stations),
    path("desk/<name:code>", desk.desk),
    path("desk/<name:code>/panel", desk.panel),
    path("desk/<name:code>/offers", desk.offers),
    path("desk/<name:code>/menu", desk.menu),
    re_path(rf"^desk/(?P<code>[\w-]{{1,64}})/(?P<name>{'|'.join(JOURNALS)})$", journal),
    path("p", reference.permit_status),
    path("p/<name:code>", reference.permit_status),
]
