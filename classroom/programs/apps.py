from django.apps import AppConfig


class ProgramsConfig(AppConfig):
    name = "classroom.programs"
    label = "programs"
