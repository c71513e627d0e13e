from django.urls import path

from journals.manual import views

urlpatterns = [
    path("guide", views.contents),
    path("guide.pdf", views.printed),
    path("guide/<str:name>", views.chapter),
]
