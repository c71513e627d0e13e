from django.contrib.auth.views import LogoutView
from django.urls import path

from journals.desk.views import entrance

urlpatterns = [
    path("", entrance.home),
    path("login", entrance.SignIn.as_view()),
    path("logout", LogoutView.as_view()),
    path("desk", entrance.stations),
]
