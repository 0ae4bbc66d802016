"""Every period that the rules set, once, with its section of PJM Manual 15."""

MMU_REVIEW_DAYS = 10  # Business Days, §2.2.1.1
PJM_REVIEW_DAYS = 20  # Business Days, §2.2.1.1
REVISION_DAYS = 5  # Business Days, §2.2.1.1
EXPIRATION_NOTICE_DAYS = 90  # calendar days, §2.2.1.2(a)
REBUTTAL_DAYS = 3  # Business Days, §2.2.1.2(e)
FUEL_REVIEW_DAYS = 40  # calendar days, §2.2.2
METHOD_CHANGE_MONTHS = 12  # §2.2.2
EMISSIONS_YEARS = 1  # §2.2.5
ADDER_FILING_DUE = (6, 15)  # month and day, in the year in which the adder expires; revision 47
ADDER_DECISION_DUE = (12, 31)  # revision 47
EXCEPTION_DAYS = 30  # calendar days, revision 47

# The manual is silent on these.
ADDER_ADVICE_LEAD_DAYS = 30  # calendar days before PJM's day
ADDER_REMINDER_DAYS = (30, 7)  # calendar days before the filing day
EMISSIONS_REMINDER_DAYS = 30  # calendar days
DEFAULT_TERM_YEARS = 3
EXPIRATION_REMINDER_DAYS = (60, 30, 7)  # calendar days
REVIEW_REMINDER_DAYS = 2  # Business Days
UPDATE_REMINDER_DAYS = 7  # calendar days
FUEL_REVIEW_REMINDER_DAYS = 7  # calendar days
