from django.urls import path

from journals.operations import views

urlpatterns = [
    path("status", views.status_page, name="status"),
    path("status/alarm", views.alarm, name="alarm"),
    path("metrics", views.metrics, name="metrics"),
]
