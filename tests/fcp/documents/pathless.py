"""A storage like an object store's: no paths, files that can only be read and wound back, and errors of its own."""

import io

from django.core.files import File
from django.core.files.storage import Storage


class StoreError(Exception):
    pass


class Stream:
    def __init__(self, content):
        buffer = io.BytesIO(content)
        self.read, self.seek, self.tell, self.close = buffer.read, buffer.seek, buffer.tell, buffer.close
        self.size, self.closed = len(content), False


class Pathless(Storage):
    def __init__(self, full=False):
        self.objects, self.full = {}, full

    def _save(self, name, content):
        if self.full:
            raise StoreError
        self.objects[name] = b"".join(content.chunks())
        return name

    def _open(self, name, mode):
        if name not in self.objects:
            raise FileNotFoundError(name)
        return File(Stream(self.objects[name]), name)

    def exists(self, name):
        return name in self.objects

    def size(self, name):
        return len(self.objects[name])

    def delete(self, name):
        del self.objects[name]


def use_pathless(settings, **options):
    """Each call gives a new, empty store."""
    settings.STORAGES = settings.STORAGES | {"default": {"BACKEND": f"{__name__}.Pathless", "OPTIONS": options}}
