from django.urls import path

from journals.demo import views

urlpatterns = [
    path("login", views.sign_in),
    path("checklist", views.checklist_strip),
]
