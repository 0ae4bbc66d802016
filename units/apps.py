from importlib import import_module

from django.apps import AppConfig


class UnitsConfig(AppConfig):
    name = "units"

    def ready(self) -> None:
        import_module("units.registry.importer")  # which registers it
        import_module("units.maintenance.importer")
        import_module("units.maintenance.worksheet")
        for worksheet in ("requirement", "oil", "water"):
            import_module(f"units.blackstart.{worksheet}_worksheet")
        for kind in ("operating", "emissions", "exception"):
            import_module(f"units.worksheets.{kind}")
