"""The one-click sign-in and the checklist strip."""

from django.contrib.auth import login
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.utils import timezone
from django.views.decorators.http import require_POST

from journals.demo import checklist
from journals.demo.guard import demo_only
from journals.demo.line import HOME, LOGINS
from journals.demo.progress import progress
from journals.desk.pages import page, problem_page
from journals.ledger import state
from journals.network.authors import Author
from journals.network.models import User


@demo_only
@require_POST
def sign_in(request: HttpRequest) -> HttpResponse:
    offered = {each.author.person.username for each in LOGINS}
    username = request.POST.get("username", "")
    users = User.objects.filter(is_active=True)
    user = users.filter(username=username).first() if username in offered else None
    if user is None:
        return problem_page(request, 400, "Такого учебного работника нет, или он отключён.")
    login(request, user, backend="django.contrib.auth.backends.ModelBackend")
    return redirect("/")


@demo_only
@page()
def checklist_strip(request: HttpRequest, author: Author) -> HttpResponse:
    if request.GET.get("station") != HOME or not author.sees(HOME):
        return render(request, "demo/checklist.html", {"advice": checklist.ELSEWHERE})
    so_far, now = progress(), timezone.now()
    advice = state.read(lambda world: checklist.advice(world, author.person, so_far, now))
    context = {"ticks": checklist.ticks(so_far), "advice": advice}
    return render(request, "demo/checklist.html", context)
