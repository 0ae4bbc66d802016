from django.urls import URLPattern, URLResolver, include, path

from reviews.agenda import views as agenda
from reviews.assignment.views import Assign
from reviews.expiry import views as expiry
from reviews.findings.views import FindingPage, Findings, Respond
from reviews.home.views import Home
from reviews.letters import views as letters
from reviews.methods import editor as method_editor
from reviews.methods import views as methods
from reviews.monthly import views as monthly
from reviews.offers import views as offers
from reviews.offers.cost_views import CostDownload
from reviews.policies import acting, editor
from reviews.policies import views as policies
from reviews.proof.views import PolicyPack, UnitPack
from reviews.reports import views as reports
from reviews.search.views import Search
from reviews.transfers import views as transfers

policy: list[URLPattern | URLResolver] = [
    path("", policies.PolicyPage.as_view(), name="policy"),
    path("history/", policies.PolicyHistory.as_view(), name="policy_history"),
    path("files/<int:document>/", policies.PolicyFile.as_view(), name="policy_file"),
    path("pack.zip", PolicyPack.as_view(), name="policy_pack"),
    path("discussion/", include("reviews.discussion.urls")),
    path("assign/", Assign.as_view(), name="policy_assign"),
    path("letters/<int:letter>/", letters.LetterFile.as_view(), name="policy_letter"),
    path("policy.pdf", letters.PrintedPolicy.as_view(), name="policy_pdf"),
    path("back-test/", methods.BacktestPage.as_view(), name="policy_backtest"),
    path("example/<slug:fuel>.xlsx", methods.ExampleWorkbook.as_view(), name="policy_workbook"),
    path("draft/", editor.ScopeStep.as_view(), name="policy_edit"),
    path("draft/fuels/<slug:fuel>/", editor.FuelStep.as_view(), name="policy_fuel"),
    path("draft/fuels/<slug:fuel>/method/", method_editor.MethodStep.as_view(), name="policy_method"),
    path("draft/example/", method_editor.ExampleStep.as_view(), name="policy_example"),
    path("draft/files/", editor.FilesStep.as_view(), name="policy_files"),
    path("draft/submit/", editor.SubmitStep.as_view(), name="policy_submit"),
    path("draft/discard/", acting.Discard.as_view(), name="policy_discard"),
    path("revise/", acting.Revise.as_view(), name="policy_revise"),
    path("withdraw/", acting.Withdraw.as_view(), name="policy_withdraw"),
    path("begin-early/", acting.RequestEarlyReview.as_view(), name="policy_early"),
    path("wait/", acting.RequestDelay.as_view(), name="policy_delay"),
    path("take-up/", acting.TakeUp.as_view(), name="policy_take_up"),
    path("determine/", acting.Determine.as_view(), name="policy_determine"),
    path("agreed-date/", acting.AgreeDate.as_view(), name="policy_agree"),
    path("approve/", acting.Approve.as_view(), name="policy_approve"),
    path("reject/", acting.Reject.as_view(), name="policy_reject"),
    path("confirm/", expiry.Confirm.as_view(), name="policy_confirm"),
    path("expiration-date/", expiry.SetExpiration.as_view(), name="policy_expiration"),
    path("expire/", expiry.ExpireNow.as_view(), name="policy_expire"),
    path("rebut/", expiry.Rebut.as_view(), name="policy_rebut"),
    path("decide-rebuttal/", expiry.DecideRebuttal.as_view(), name="policy_ruling"),
]

urlpatterns = [
    path("", Home.as_view(), name="home"),
    path("policies/", policies.Policies.as_view(), name="policies"),
    path("policies/new/", editor.Start.as_view(), name="policy_new"),
    path("policies/<int:pk>/", include(policy)),
    path("units/", offers.Units.as_view(), name="units"),
    path("units/<int:pk>/", offers.UnitPage.as_view(), name="unit"),
    path("units/<int:pk>/temporary-offer/<day:day>.csv", offers.TemporaryOfferDownload.as_view(), name="unit_offer"),
    path("units/<int:pk>/cost/<day:day>.csv", CostDownload.as_view(), name="unit_cost"),
    path("units/<int:pk>/pack/", UnitPack.as_view(), name="unit_pack"),
    path("units/<int:pk>/transfer/", transfers.RecordTransfer.as_view(), name="unit_transfer"),
    path("units/<int:pk>/retire/", transfers.Retire.as_view(), name="unit_retire"),
    path("transfers/", transfers.Transfers.as_view(), name="transfers"),
    path("transfers/<int:pk>/move/", transfers.MoveTransfer.as_view(), name="transfer_move"),
    path("transfers/<int:pk>/cancel/", transfers.CancelTransfer.as_view(), name="transfer_cancel"),
    path("transfers/<int:pk>/affirm/", transfers.Affirm.as_view(), name="transfer_affirm"),
    path("fuel-reviews/", monthly.FuelReviews.as_view(), name="fuel_reviews"),
    path("fuel-reviews/record/", monthly.RecordReview.as_view(), name="fuel_review"),
    path("offer-check/", include("reviews.checks.urls")),
    path("reports/", reports.Reports.as_view(), name="reports"),
    path("reports/<slug:name>/", reports.ReportPage.as_view(), name="report"),
    path("search/", Search.as_view(), name="search"),
    path("calendar/", agenda.Month.as_view(), name="calendar"),
    path("calendar/feed/", agenda.FeedPage.as_view(), name="calendar_feed"),
    path("calendar/feed/<slug:token>.ics", agenda.subscription, name="calendar_ics"),
    path("", include("reviews.requests.urls")),
    path("", include("reviews.evidence.urls")),
    path("", include("reviews.bulk.urls")),
    path("", include("reviews.filings.urls")),
    path("findings/", Findings.as_view(), name="findings"),
    path("findings/<int:pk>/", FindingPage.as_view(), name="finding"),
    path("findings/<int:pk>/respond/", Respond.as_view(), name="finding_respond"),
]
