from django.urls import path

from units.worksheets import views

urlpatterns = [
    path("", views.Worksheets.as_view(), name="worksheets"),
    path("new/<slug:key>/", views.New.as_view(), name="worksheet_new"),
    path("<int:pk>/", views.WorksheetPage.as_view(), name="worksheet"),
    path("<int:pk>/edit/", views.Edit.as_view(), name="worksheet_edit"),
    path("<int:pk>/delete/", views.Delete.as_view(), name="worksheet_delete"),
    path("<int:pk>/worksheet.<slug:suffix>", views.WorksheetDownload.as_view(), name="worksheet_download"),
    path("<int:pk>/files/<int:document>/", views.SourceFile.as_view(), name="worksheet_file"),
]
