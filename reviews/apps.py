import pkgutil
from importlib import import_module
from pathlib import Path

from django.apps import AppConfig


class ReviewsConfig(AppConfig):
    name = "reviews"

    def ready(self) -> None:
        # Importing these registers their deadline handlers and signal receivers.
        for feature in ("policies", "expiry", "monthly", "transfers", "requests", "filings"):
            import_module(f"reviews.{feature}.deadlines")
        import_module("reviews.filings.emissions")
        import_module("reviews.proof.vouching")  # and this, its checks of the log
        for importer in ("policies", "fuel_reviews"):
            import_module(f"reviews.moving_in.{importer}")
        for module in pkgutil.iter_modules([str(Path(self.path, "reports"))]):
            if module.name != "api":
                import_module(f"reviews.reports.{module.name}")
