from datetime import UTC, datetime

import pytest

from sim.parsing.dates import read_moment
from sim.parsing.places import read_latitude, read_longitude


@pytest.mark.parametrize(
    "text",
    [
        "2016-02-25 18h",
        "20160225T18",
        "25 Feb 2016 6pm",
        "February 25, 2016 18:00 UTC",
        "25/02/2016 18:00",
        "2016-02-25T19:00+01:00",
    ],
)
def test_spellings_of_a_date(text):
    assert read_moment(text) == datetime(2016, 2, 25, 18, tzinfo=UTC)


@pytest.mark.parametrize(
    ("reader", "value", "expected"),
    [
        (read_moment, "12 h", 43200),
        (read_latitude, "40.7N", 40.7),
        (read_latitude, "33°45′S", -33.75),
        (read_longitude, "72 W", -72),
        (read_longitude, 288, -72),
        (read_longitude, -72.5, -72.5),
    ],
)
def test_numbers(reader, value, expected):
    assert reader(value) == expected


@pytest.mark.parametrize(
    ("reader", "value", "cause"),
    [
        (read_moment, "03/04/2020", "ambiguous"),
        (read_moment, "02-25 18h", "not a complete date"),
        (read_moment, "2016-02-30", "not a date"),
        (read_latitude, "124.5", "beyond the pole"),
        (read_latitude, "72W", "only one of N and S"),
        (read_longitude, "-72W", "both a minus sign and a letter"),
    ],
)
def test_refusals(reader, value, cause):
    with pytest.raises(ValueError, match=cause):
        reader(value)
