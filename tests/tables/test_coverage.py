"""Wherever a table of results states a coverage factor, it counts."""

import pytest

from fieldtool.errors import InputError
from tests.support import table_field


def figures(field):
    return [(each.value, each.u) for each in field.measurands[0].participants]


@pytest.mark.parametrize(
    ("table", "note"),
    [
        ("Lab,Value,U\n,MJ/m3,k=1\nA,38.05,0.012\nB,38.1,0.02\n", "k = 1"),
        ("Lab,Value,U\nA,38.05,0.036 (k=3)\nB,38.1,0.04\n", "where its cell says so"),
        ("Uncertainties at k=4\nLab,Value,U\nA,38.05,0.048\nB,38.1,0.08\n", "as a title says"),
        ("Lab,Value,U,Remark\nA,38.05,0.012,k=1\nB,38.1,0.04,\n", "where its remark says so"),
        ("Lab,Value,U\nA,38.05,0.012\nB,38.1,0.02\n# U is at 68 %\n", "taken for 68 %"),
        ("Lab,Value,U:\nA,38.05,0.024\nB,38.1,0.04\n", "expanded uncertainty at k = 2"),
        (",,k=1\nLab,Value,U\nA,38.05,0.012\nB,38.1,0.02\n", "k = 1"),
        ("Lab,Value,U (95%)\nA,38.05,0.024\nB,38.1,0.04\n", "k = 2, taken for 95 %"),
        ("Lab;Value, kPa;U (k=3), Pa\nA;38,05;36\nB;38,1;60\n", "k = 3"),
        ("Lab,Value,u\nA,38.050(12),\nB,38.10(2),\n", "Digits in brackets"),
        ("Lab;Result\nA;38,050 ± 0,024\nB;38,100 +/- 0,06 (k=3)\n", "What follows ±"),
        ("Lab;Value ± u\nA;(38,05 ± 0,012) g\nB;38,1 ± 0,02 g\n", "k = 1"),
        ("Lab,A,B\nValue,38.05,38.1\nU,0.024,0.04\n", "the names down column A"),
    ],
)
def test_forms(save, table, note):
    field = table_field(save(table))
    assert figures(field) == [pytest.approx((38.05, 0.012)), pytest.approx((38.1, 0.02))]
    assert note in " ".join(field.notes)


ROWS = "Lab,Value,U\nA,38.05,0.024\nB,38.07,0.042\nC,38.21,0.04\n"


@pytest.mark.parametrize(
    ("table", "cause"),
    [
        ("Lab,Value,u\n,MJ/m3,k=2\nA,38.05,0.024\nB,38.07,0.04\n", "both standard and expanded"),
        ("Lab,Value,u\nA,38.05,0.024 (k=2)\nB,38.07,0.04\n", "both standard and expanded"),
        ("Lab,Value,U (k=2)\n,,k=3\nA,38.05,0.024\nB,38.07,0.04\n", 'says "k=3", and its header'),
        ("Lab,Value,U,k\nA,38.05,0.024 (k=3),2\nB,38.07,0.04,2\n", "k is 2 here, and 3"),
        ("Lab,Value,u\nA,38.05(2),0.03\nB,38.07,0.04\n", "another uncertainty"),
        ("Lab,Value\nA,0.10 ± 0.05 %\nB,0.12 ± 0.06 %\n", "may be the value's unit too"),
        (ROWS + "Mean value,38.11,0.03\n", "a summary"),
        (",,Standard uncertainty\n" + ROWS, "called standard in a title"),
        (ROWS + "Mean of A and B,38.06,0.03\n", "a summary"),
        (ROWS + "Max,38.21,0.04\n", "a summary"),
        (ROWS + "Reference value,38.06,0.01\n", "--reference 'Reference value'"),
    ],
)
def test_refusals(save, table, cause):
    with pytest.raises(InputError, match=cause):
        table_field(save(table))


def test_a_reference_row_is_read_as_the_reference(save):
    field = table_field(save(ROWS + "KCRV,38.06,0.01\n"), reference="kcrv")
    assert figures(field)[-1] == (38.06, 0.005)


def test_a_participant_with_the_mean_of_the_others_gets_only_a_notice(save):
    field = table_field(save(ROWS + "D,38.110,0.03\n"))
    assert len(figures(field)) == 4
    assert "D has the mean of the values before it" in " ".join(field.notes)
