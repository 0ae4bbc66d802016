from django.urls import path

from reviews.evidence import request_views as asked
from reviews.evidence import views

urlpatterns = [
    path("requests/evidence/", views.EvidenceList.as_view(), name="evidence_list"),
    path("requests/evidence/add/", views.Keep.as_view(), name="evidence_add"),
    path("requests/evidence/<int:pk>/", views.EvidencePage.as_view(), name="evidence"),
    path("requests/evidence/<int:pk>/remove/", views.Remove.as_view(), name="evidence_remove"),
    path("requests/evidence/<int:pk>/files/<int:document>/", views.EvidenceFile.as_view(), name="evidence_file"),
    path("units/<int:pk>/request-evidence/", asked.RequestEvidence.as_view(), name="unit_request_evidence"),
    path("requests/for-evidence/<int:pk>/", asked.RequestPage.as_view(), name="evidence_request"),
    path("requests/for-evidence/<int:pk>/answer/", asked.GiveAnswer.as_view(), name="evidence_answer"),
    path("requests/for-evidence/<int:pk>/call-off/", asked.CallOff.as_view(), name="evidence_call_off"),
    path("requests/for-evidence/<int:pk>/files/<int:document>/", asked.AnswerFile.as_view(), name="answer_file"),
]
