import pytest

from journals.rules.station_codes import check_digit, station_code


@pytest.mark.parametrize(
    ("first_five", "digit"),
    [("01084", 3), ("01000", 2), ("00002", 3), ("01172", 0)],
    ids=["first weights", "leading zero", "second weights", "ten twice"],
)
def test_check_digit(first_five, digit):
    assert check_digit(first_five) == digit


@pytest.mark.parametrize(
    ("typed", "stored"),
    [(" 010002\xa0", "010002"), ("t1a2b-12a", "T1A2B-12A"), ("карьер_2", "КАРЬЕР_2")],
)
def test_a_code_is_trimmed_and_upper_cased(typed, stored):
    assert station_code(typed) == stored


@pytest.mark.parametrize(
    ("typed", "cause"),
    [
        (" ", "Укажите"),
        ("010003", "контрольная"),
        ("10002", "шесть цифр"),
        ("1A", "первая буква"),
        ("A/B", "первая буква"),
        ("٠١٠٠٠٢", "первая буква"),
        ("A" * 25, "длиннее 24"),
    ],
)
def test_a_bad_code_is_refused_with_its_cause(typed, cause):
    with pytest.raises(ValueError, match=cause):
        station_code(typed)
