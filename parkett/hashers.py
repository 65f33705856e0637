"""Password hashing that a lecture hall can sign in with."""

from django.contrib.auth.hashers import Argon2PasswordHasher


class ClassroomArgon2(Argon2PasswordHasher):
    """Argon2id with 19 MiB, two passes and one lane. Django's default would keep a class waiting for minutes."""

    memory_cost = 19 * 1024
    time_cost = 2
    parallelism = 1
