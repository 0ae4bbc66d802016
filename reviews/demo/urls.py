"""The banner's two controls. These routes exist only in the demo."""

from django.contrib import messages
from django.contrib.auth import login
from django.contrib.auth.decorators import login_not_required
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect
from django.urls import path
from django.utils.http import url_has_allowed_host_and_scheme
from django.views.decorators.http import require_POST

from fcp import clock, words
from fcp.accounts.models import Party, Role, User
from fcp.deadlines.settling import sweep
from reviews.demo import cast, prices

STEPS = {"1": 1, "7": 7, "30": 30}
LAST_YEAR = 2080


@login_not_required
@require_POST
def switch_role(request: HttpRequest) -> HttpResponse:
    login(request, get_object_or_404(User, email=cast.email_of(request.POST.get("role", "")), is_active=True))
    return redirect("home")


@require_POST
def move_clock(request: HttpRequest) -> HttpResponse:
    days = STEPS.get(request.POST.get("days", ""))
    if days is None or clock.today().year >= LAST_YEAR:
        raise Http404
    clock.advance_demo(days)
    # Beat would do this within the minute; a visitor should not have to wait.
    sweep(clock.now())
    administrators = User.objects.filter(organisation__party=Party.PJM, role=Role.ADMINISTRATOR, is_active=True)
    prices.publish(administrators[0], clock.now())
    messages.info(request, f"It is now {words.day(clock.today())}. Whatever fell due has been settled.")
    back = request.POST.get("next", "")
    return redirect(back if back.startswith("/") and url_has_allowed_host_and_scheme(back, None) else "home")


urlpatterns = [path("role/", switch_role, name="demo_role"), path("clock/", move_clock, name="demo_clock")]
