"""`/healthz`: whether this process can trade."""

from django.db import DatabaseError
from django.http import HttpRequest, JsonResponse
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_safe

from exchange.models import Head


@require_safe
@never_cache
def health(request: HttpRequest) -> JsonResponse:
    """200 while the database answers. Orders do not need Redis."""
    try:
        Head.objects.exists()
    except DatabaseError:
        return JsonResponse({"status": "unavailable"}, status=503)
    return JsonResponse({"status": "ok"})
