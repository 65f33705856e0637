from django.apps import AppConfig


class CasesConfig(AppConfig):
    name = "classroom.cases"
    label = "cases"
