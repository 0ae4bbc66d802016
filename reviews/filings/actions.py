"""Filing a worksheet, and approving it. Advice, rejection, withdrawal and discussion are the policies' own."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass
from datetime import date, datetime

from django.core.files import File
from django.db.models import Q

from fcp import words
from fcp.accounts.models import Party, User
from fcp.accounts.permissions import require_party, require_seller
from fcp.acts import Act
from fcp.audit.chain import digest
from fcp.deadlines.settling import acting
from fcp.documents.models import Document
from fcp.documents.storing import attach_all
from fcp.refusal import Refusal, require_text
from reviews.filings import deadlines, emissions, rules
from reviews.filings.adders import amount
from reviews.filings.models import Filing
from reviews.policies import clocks, reviewing
from reviews.policies.content import Content, FiledUnit, FrozenWorksheet
from reviews.policies.drafting import MAX_FILES
from reviews.policies.eligibility import owned_for_filing
from reviews.policies.events import acting_on, announce, labelled, sentences
from reviews.policies.filing import add_revision, fingerprint
from reviews.policies.models import UNDER_REVIEW, Kind, Policy
from units.worksheets import actions as worksheets
from units.worksheets.computing import sheet_of
from units.worksheets.models import Worksheet


@dataclass(frozen=True)
class Proposal:
    """What filing a worksheet now would send. Nothing of it is saved."""

    filing: Filing
    content: Content
    sources: list[Document]

    @property
    def revises(self) -> Policy | None:
        return self.filing.policy if self.filing.policy_id else None

    @property
    def version(self) -> str:
        return digest([self.content.model_dump(mode="json"), self.revises and self.revises.latest_id])

    def attachments(self) -> list[Document]:
        """Those of the revision before, apart from its worksheet's own files."""
        if not self.revises:
            return []
        revision = self.revises.revision
        assert revision.content.worksheet
        return list(revision.documents.exclude(pk__in=revision.content.worksheet.sources.values()))


def propose(user: User, worksheet: Worksheet, today: date) -> Proposal:
    """A new filing, or the next revision of the one under review for that unit. Raises `Refusal`."""
    unit, kind = worksheet.unit, worksheet.kind.filed_as
    if not (unit and kind):
        raise Refusal("This kind of worksheet is not filed.")
    owner = owned_for_filing(worksheet.organisation_id, today).filter(unit=unit).first()
    if owner is None or (unit.retired_on and unit.retired_on <= today):
        raise Refusal("You can file only for a unit in service that your company owns or is buying.", "rule R1")
    sheet, documents = sheet_of(worksheet, user, today), worksheet.documents()
    same = Q(worksheet=worksheet) if kind == Kind.EXCEPTION else Q()
    open_ones = Filing.objects.filter(same, ownership=owner, policy__kind=kind, policy__state__in=UNDER_REVIEW)
    filing = open_ones.select_related("policy__seller", "policy__latest").first()
    if filing is None:
        filing = Filing(policy=Policy(seller=worksheet.organisation, kind=kind), unit=unit, ownership=owner, terms={})
    if not filing.policy_id or rules.commitment(filing.terms) != rules.commitment(sheet.terms):
        filing.noticed_on = today
    filing.worksheet, filing.terms, filing.filed_on = worksheet, sheet.terms, today
    sources = {field: document.pk for field, document in documents.items()}
    frozen = FrozenWorksheet(key=worksheet.key, given=worksheet.given, sources=sources, sheet=sheet)
    filed_unit = FiledUnit(id=unit.pk, code=unit.code, name=unit.name)
    return Proposal(filing, Content(title=worksheet.title, units=[filed_unit], worksheet=frozen), [*documents.values()])


def submit(
    actor: User,
    now: datetime,
    worksheet: Worksheet,
    *,
    files: Sequence[File] = (),
    remove: Collection[int] = (),
    note: str = "",
    cause: str = "",
    seen: str = "",
) -> Policy:
    """`remove` names files of the revision before. `seen`, if given, is the `Proposal.version` that the seller read."""
    require_seller(actor, worksheet.organisation_id, "file a worksheet", "rule R1")
    with acting(actor, now, worksheet.organisation_id) as act:
        stored = Worksheet.objects.select_related("unit", "organisation").filter(pk=worksheet.pk).first()
        if stored is None:
            raise Refusal("This worksheet has been deleted.")
        proposal = propose(actor, stored, act.day)
        if seen and seen != proposal.version:
            raise Refusal("The worksheet, its index or its filing changed after you opened this page. Read it again.")
        filing, policy, content = proposal.filing, proposal.filing.policy, proposal.content
        if change := rules.period_change(filing):
            content.cause = require_text(cause, f"{change} Give PJM the reason.", "§2.6.5", field="cause")
        kept = [*proposal.sources, *(document for document in proposal.attachments() if document.pk not in remove)]
        if len(kept) + len(files) > MAX_FILES:
            raise Refusal(f"A filing can have up to {MAX_FILES} files.", field="files")
        previous = policy.latest
        if previous and not files and content == previous.content and {*kept} == {*previous.documents.all()}:
            raise Refusal(f"Nothing has changed since revision {previous.number}, so there is nothing to file.")
        if previous is None:
            filing.late_for = rules.missed_day(filing, act.day)
            policy.submit()
            policy.begin_pjm_review()
            policy.save()
        add_revision(act, policy, content, [*kept, *attach_all(act, list(files))], note)
        filing.policy = policy
        filing.save()
        _announce_filed(act, filing, sentences(change, labelled("Reason", content.cause), labelled("Note", note)))
        return policy


def _announce_filed(act: Act, filing: Filing, remarks: str) -> None:
    policy, first = filing.policy, filing.policy.revision.number == 1
    running = rules.start_clocks(act, filing) if first else clocks.extend_for_revision(act, policy)
    body = sentences(
        f"{filing.kind.label} for {filing.unit}{': ' if amount(filing) else ''}{amount(filing)}.",
        f"It is late: it was due by {words.day(filing.late_for)} ({rules.SOURCE})."
        if first and filing.late_for
        else "",
        remarks,
        *map(clocks.due_sentence, running),
    )
    action, headline = ("submitted", "Submitted") if first else ("revised", f"Revision {policy.revision.number} filed")
    details = {"revision_sha256": fingerprint(policy.revision)}
    announce(act, policy, f"policy.{action}", headline, body, details, routine=True)
    if filing.kind == Kind.EMISSIONS:
        emissions.recheck(act, policy.seller_id)


def reopen(actor: User, now: datetime, policy: Policy) -> Worksheet:
    """The worksheet behind a filing, made again from the latest revision if it has been deleted."""
    require_seller(actor, policy.seller_id, "change a worksheet", "rule R1")
    with acting_on(actor, now, policy):
        filing = Filing.objects.get(pk=policy.pk)
        if filing.worksheet is None:
            frozen = policy.revision.content.worksheet
            assert frozen
            filing.worksheet = worksheets.restore(
                actor, now, worksheets.blank(actor, frozen.key, filing.unit), policy.title, frozen.given, frozen.sources
            )
            filing.save()
        return filing.worksheet


def approve(
    actor: User,
    now: datetime,
    policy: Policy,
    *,
    revision: int,
    effective_on: date | None = None,
    expires_on: date | None = None,
    reason: str = "",
    accept_period: bool = False,
) -> None:
    require_party(actor, Party.PJM, "approve a filing", "rule R10")
    with acting_on(actor, now, policy) as act:
        reviewing.require_approvable(policy, revision, reason, effective_on, expires_on)
        filing = Filing.objects.select_related("ownership", "unit").get(pk=policy.pk)
        filing.policy = policy
        if (change := rules.period_change(filing)) and not accept_period:
            raise Refusal(f"{change} Accept the seller's reason, or reject the filing.", field="accept_period")
        earliest = rules.earliest_effect(filing, act.day)
        effective_on = effective_on or earliest.day
        expires_on = expires_on or rules.default_expiry(policy, effective_on)
        if effective_on < earliest.day:
            raise Refusal(f"{earliest.why}: {words.day(earliest.day)}.", field="effective_on")
        held = filing.ownership and filing.ownership.holds(effective_on)
        if not held or (filing.unit.retired_on and filing.unit.retired_on <= effective_on):
            message = f"On {words.day(effective_on)}, {filing.unit} is not in service for {policy.seller}."
            raise Refusal(f"{message} A filing does not pass to a buyer.", rules.SOURCE, field="effective_on")
        replaced = rules.earlier(filing).exclude(replaced_on__lte=effective_on)
        Filing.objects.filter(pk__in=replaced.values("pk")).update(replaced_on=effective_on)
        remarks = sentences(labelled("Amount", amount(filing)), change and f"{change} PJM accepts the seller's reason.")
        reviewing.record_approval(act, policy, effective_on, expires_on, reason, remarks)
        deadlines.recheck(act, policy.seller_id)
