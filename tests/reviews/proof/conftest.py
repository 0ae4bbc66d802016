import pytest

from reviews.discussion.actions import write_comment
from reviews.policies import drafting, filing
from tests.market import pdf
from tests.reviews.evidence.requested import requested


@pytest.fixture
def policy(market):
    """Has two revisions, letters, a rebuttal, comments for each audience, and evidence for its unit."""
    alder, unit = market.seller(), market.unit()
    policy = market.draft(unit, title="<script>zzfiled")
    drafting.attach_files(alder, market.now, policy, [pdf("CON: prix é?.pdf", "zzattached")])
    filing.submit(alder, market.now, policy)
    market.revise(policy)
    for user, audience in ((alder, "own"), (market.mmu, "own"), (market.mmu, "reviewers"), (market.pjm, "all")):
        marker = f"zz{user.organisation.party}{audience}"
        write_comment(user, market.now, policy, text=marker, audience=audience, files=[pdf(text=marker)])
    market.determine(policy)
    market.approve(policy)
    market.sweep("2026-03-10")
    market.review_fuel(unit, checked="zzreviewed")
    requested(market, unit, "zzdisclosed", "zzundisclosed")
    market.expire_now(policy)
    market.rebut(policy, "zzrebutted")
    return policy
