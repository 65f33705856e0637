"""The Celery application of the server set-up: `celery -A parkett.celery worker` and `beat`."""

import os

from celery import Celery

os.environ.setdefault("DJANGO_SETTINGS_MODULE", "parkett.settings")

app = Celery("parkett")
app.config_from_object("django.conf:settings", namespace="CELERY")
app.autodiscover_tasks()
