from probeselect.dashboard.server.throttle import (
    PER_ACCOUNT,
    PER_ADDRESS,
    PER_PAIR,
    WINDOW,
    Throttle,
)


def test_the_block_lifts_as_the_first_attempt_ages():
    now = 0
    throttle = Throttle(lambda: now)
    for now in range(PER_PAIR):  # noqa: B007
        assert throttle.begin("owner", "here") == 0
    now = 100
    assert throttle.begin("owner", "here") == WINDOW - 100
    assert throttle.begin("owner", "elsewhere") == 0
    now = WINDOW
    assert throttle.begin("owner", "here") == 0
    assert throttle.begin("owner", "here") == 1


def test_many_names_from_one_address_and_one_name_from_many_are_limited():
    throttle = Throttle()
    assert not any(throttle.begin(f"name {n}", "here") for n in range(PER_ADDRESS))
    assert throttle.begin("another", "here")
    assert not any(throttle.begin("owner", f"address {n}") for n in range(PER_ACCOUNT))
    assert throttle.begin("owner", "another")


def test_logging_in_as_oneself_does_not_renew_guesses_at_another():
    throttle = Throttle()
    for _ in range(PER_PAIR):
        throttle.begin("owner", "here")
    for _ in range(2 * PER_ADDRESS):
        assert throttle.begin("colleague", "here") == 0
        throttle.succeed("colleague", "here")
    assert throttle.begin("owner", "here")
