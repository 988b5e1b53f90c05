import pytest

from engine.wording.terms import incidence, length, percent, prevalence, rate


@pytest.mark.parametrize(
    ("count", "screened_s", "term"),
    [
        (1, 10, "only once"),
        (2, 7300, "rare"),
        (2, 7100, "uncommon"),
        (2, 610, "uncommon"),
        (3, 600, "occasional"),
        (11, 600, "frequent"),
        (59, 600, "frequent"),
        (61, 600, "abundant"),
    ],
)
def test_incidence_follows_score(count, screened_s, term):
    assert incidence(count, screened_s) == term


def test_prevalence_follows_score():
    terms = [prevalence(share) for share in (0.009, 0.01, 0.09, 0.1, 0.49, 0.5, 0.89, 0.91)]
    assert terms == ["rare", *["occasional"] * 2, *["frequent"] * 2, *["abundant"] * 2, "continuous"]


def test_a_rate_is_an_interval_in_a_handy_unit():
    rates = [rate(1, 600), rate(3, 600), rate(11, 10), rate(36_000, 36_000), rate(2, 30 * 86_400)]
    assert rates == ["once", "1 per 3.3 min", "1 per 0.91 s", "1 per second", "1 per 360 h"]


def test_lengths_carry_over_when_rounded():
    lengths = [length(s) for s in (4.26, 59.97, 90, 3599.7, 7500, 36_000)]
    assert lengths == ["4.3 s", "1 min", "1 min 30 s", "1 h", "2 h 5 min", "10 h"]


def test_a_share_is_never_rounded_to_all_or_nothing():
    assert [percent(s) for s in (0, 0.0002, 0.034, 0.998, 1)] == [
        "0%",
        "under 0.1%",
        "3.4%",
        "99%",
        "100%",
    ]
