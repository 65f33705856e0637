"""Routes for signing in, invitations and accounts."""

from django.contrib.auth.views import LogoutView
from django.urls import path
from django.views.generic import RedirectView

from accounts import instructor_views, views

app_name = "accounts"
urlpatterns = [
    path("sign-in/", views.SignIn.as_view(), name="sign_in"),
    path("sign-out/", LogoutView.as_view(next_page="/"), name="sign_out"),
    # One sign-in page, the one that explains a throttled attempt.
    path("admin/login/", RedirectView.as_view(pattern_name="accounts:sign_in", query_string=True), name="admin_login"),
    path("account/", views.account, name="account"),
    path("invitation/<slug:token>/", views.invitation, name="invitation"),
    path("instructors/", instructor_views.instructors, name="instructors"),
    path("instructors/<int:user_id>/reset/", instructor_views.reset_password, name="reset_password"),
    path("instructors/invitations/<int:invitation_id>/withdraw/", instructor_views.withdraw, name="withdraw"),
]
