import psycopg

from fcp.accounts.models import User
from tests.market import Market


def users(url):
    with psycopg.connect(url) as connection:
        return connection.execute("SELECT count(*) FROM fcp_user").fetchone()[0]


def test_a_fresh_database_is_migrated_and_has_none_of_the_tests_rows(database_url, fresh_database):
    Market()
    assert users(database_url) == User.objects.count() > 0
    assert users(fresh_database()) == 0
