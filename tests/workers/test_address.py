"""Redis URLs. Nothing here connects."""

import pytest

from taktline import InputError
from taktline_workers.address import RedisAddress


@pytest.mark.parametrize(
    ("url", "shown", "broker"),
    [
        ("redis://localhost", "localhost:6379", "redis://localhost:6379/0"),
        ("redis://me:s%40cret@[::1]:7/3", "::1:7", "redis://me:s%40cret@[::1]:7/3"),
        (
            "rediss://localhost?db=2&password=cret",
            "localhost:6379",
            "redis://:cret@localhost:6379/2",
        ),
        ("unix:///a%20b/c?db=1", "/a b/c", "redis+socket:///a%20b/c?virtual_host=1"),
        (
            "redis+sentinel://:cret@127.0.0.1,127.0.0.2:7/jobs/1",
            "jobs at 127.0.0.1:26379,127.0.0.2:7",
            "sentinel://:cret@127.0.0.1:26379/1;sentinel://:cret@127.0.0.2:7/1",
        ),
    ],
)
def test_forms(url, shown, broker):
    address = RedisAddress.parse(url)
    assert (str(address), address.celery_settings()["broker_url"]) == (shown, broker)


def test_tls_verifies_unless_told_not_to():
    assert RedisAddress.parse("rediss://localhost").tls["ssl_check_hostname"]
    assert not RedisAddress.parse("rediss://localhost?ssl_cert_reqs=none").tls["ssl_check_hostname"]


@pytest.mark.parametrize(
    "url",
    [
        "secret",
        "http://:secret@localhost",
        "redis://:secret@",
        "redis://:secret@localhost:port",
        "redis://:secret/x@localhost",
        "redis://:x?secret=1@localhost",
        "redis://:secret@localhost/one",
        "redis://:secret@127.0.0.1,127.0.0.2",
        "redis+sentinel://:secret@localhost",
        "redis://:secret@localhost?ssl_cert_reqs=none",
        "rediss://:secret@localhost?ssl_cert_reqs=maybe",
        "rediss://:secret@localhost?ssl_ca_certs=/absent",
    ],
)
def test_a_bad_url_is_refused_without_being_repeated(url):
    with pytest.raises(InputError, match="Redis URL") as raised:
        RedisAddress.parse(url)
    assert "secret" not in str(raised.value)
