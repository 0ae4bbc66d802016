"""Every period that the rules set, once, with its section of PJM Manual 15."""

MMU_REVIEW_DAYS = 10  # Business Days, §2.2.1.1
PJM_REVIEW_DAYS = 20  # Business Days, §2.2.1.1
REVISION_DAYS = 5  # Business Days, §2.2.1.1
EXPIRATION_NOTICE_DAYS = 90  # calendar days, §2.2.1.2(a)
REBUTTAL_DAYS = 3  # Business Days, §2.2.1.2(e)
FUEL_REVIEW_DAYS = 40  # calendar days, §2.2.2
METHOD_CHANGE_MONTHS = 12  # §2.2.2

# The manual is silent on these.
DEFAULT_TERM_YEARS = 3
EXPIRATION_REMINDER_DAYS = (60, 30, 7)  # calendar days
REVIEW_REMINDER_DAYS = 2  # Business Days
UPDATE_REMINDER_DAYS = 7  # calendar days
FUEL_REVIEW_REMINDER_DAYS = 7  # calendar days
