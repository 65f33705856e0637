"""Django's side of the server: static files from the event loop, and each page in one visit to a lasting thread.

Django's own ASGI handler gives each request a new thread and database connection, and visits that thread twice for each
middleware. That costs more than most pages do, and a hall asks for a thousand at once.
"""

from concurrent.futures import ThreadPoolExecutor
from io import BytesIO
from typing import Any

from asgiref.sync import sync_to_async
from django.conf import settings
from django.core.handlers.asgi import ASGIHandler
from django.db import close_old_connections
from django.http import HttpRequest, HttpResponse, HttpResponseBase
from servestatic.middleware import ServeStaticMiddleware


class Site(ASGIHandler):
    def __init__(self) -> None:
        self.load_middleware(is_async=False)
        threads = ThreadPoolExecutor(settings.REQUEST_THREADS, "page")
        self._page = sync_to_async(self._respond, thread_sensitive=False, executor=threads)
        self._files = ServeStaticMiddleware(self._page).files

    async def __call__(self, scope: Any, receive: Any, send: Any) -> None:
        await self.handle(scope, receive, send)

    async def run_get_response(self, request: HttpRequest) -> HttpResponseBase:
        response = self._file(request) if request.path_info in self._files else await self._page(request)
        response.setdefault("Content-Security-Policy", settings.CONTENT_SECURITY_POLICY)
        return response

    def _file(self, request: HttpRequest) -> HttpResponseBase:
        """The files are small, so reading one whole is quicker than starting the thread that ServeStatic would."""
        found = self._files[request.path_info].get_response(request.method or "GET", request.META)
        with found.file or BytesIO() as file:
            response = HttpResponse(file.read(), status=found.status, headers={"X-Content-Type-Options": "nosniff"})
        del response["Content-Type"]
        for name, value in found.headers:
            if value is not None:
                response[name] = value
        return response

    def _respond(self, request: HttpRequest) -> HttpResponseBase:
        try:
            return self.get_response(request)
        finally:
            close_old_connections()  # Django's signal for this is sent on another thread.
