from typing import Any

from django.db import migrations
from django.db.migrations.state import ProjectState
from pgtrigger.migrations import AddTrigger


class InitialMigration(migrations.Migration):
    """Creates an app's tables from their final state, which gives the same schema in a fraction of the time.

    Django would build every model again after each of a hundred operations, and a first start would wait for it.
    """

    def apply(self, project_state: ProjectState, schema_editor: Any, collect_sql: bool = False) -> ProjectState:
        vars(project_state).pop("apps", None)
        state = self.mutate_state(project_state, preserve=False)
        for model in state.apps.get_app_config(self.app_label).get_models():
            if not model._meta.proxy:
                schema_editor.create_model(model)  # with its constraints, indexes and triggers
        for step in self.operations:
            if isinstance(step, AddTrigger) and state.apps.get_model(self.app_label, step.model_name)._meta.proxy:
                step.database_forwards(self.app_label, schema_editor, state, state)
        return state
