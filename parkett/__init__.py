"""The project: settings, routes, the ASGI and Celery applications, and the `parkett` command."""
