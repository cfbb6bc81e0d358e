"""A channel at either end of a table is not dropped because its heading is damaged."""

import pytest

import rtm

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")
ROW = "2008-05-01T00:00Z,1,2,3,4,5,6,7\n2008-05-01T00:10Z,1,2,3,4,5,6,7\n"


def read(tmp_path, first, last, style="{}"):
    headings = [first, *(style.format(size) for size in (12.5, 20.5, 33.1, 50.2, 81.7)), last]
    (tmp_path / "sizes.csv").write_text(f"time,{','.join(headings)}\n{ROW}", encoding="utf-8")
    return rtm.read_sizes(tmp_path / "sizes.csv")


@pytest.mark.parametrize(
    "damaged", ["1O.5", "l0.5", "10..5", "10.5x", "x10.5", "10.5 nm", "#REF!", "NaN", "?", "\ufffd10.5"]
)
@pytest.mark.parametrize("end", [0, 1])
def test_a_damaged_heading_is_refused(tmp_path, damaged, end):
    with pytest.raises(rtm.InputError, match="looks like a size channel"):
        read(tmp_path, *(("7.5", damaged) if end else (damaged, "130")))


@pytest.mark.parametrize("damaged", ["Dp_1O.5nm", "Dp_nm", "Dp_130", "D_130nm", "130nm"])
def test_so_is_one_with_words(tmp_path, damaged):
    with pytest.raises(rtm.InputError, match="looks like a size channel"):
        read(tmp_path, "Dp_7.5nm", damaged, "Dp_{}nm")


@pytest.mark.parametrize(
    "other", ["N", "N10", "PM2.5", "O3", "SO2 (ppb)", "H2O", "T (K)", "CS", "flag", "D50", "ws10"]
)
def test_other_series_may_stand_beside_the_channels(tmp_path, other):
    assert (
        read(tmp_path, other, "130").sizes["diameter"] == read(tmp_path, "7.5", other).sizes["diameter"] == 6
    )


def test_an_aim_export_is_checked_too(tmp_path):
    head = "Units,dw/dlogDp\nWeight,Number\nSample #,Date,Start Time,Diameter Midpoint,{},10.6,10.9,11.3,Median(nm)\n"
    (tmp_path / "aim.txt").write_text(head.format("1O.2") + "1,05/21/08,00:00:00,,1,2,3,4,11\n")
    with pytest.raises(rtm.InputError, match="1O.2"):
        rtm.read_sizes(tmp_path / "aim.txt", time_zone="UTC")


def test_a_heading_with_a_word_before_its_size_is_refused(tmp_path):
    with pytest.raises(rtm.InputError, match="about 10.5"):
        read(tmp_path, "about 10.5", "130")


def test_a_column_that_behaves_like_a_channel_is_reported_whatever_its_heading(tmp_path):
    rows = [f"2008-05-01T0{hour}:00Z,{n},{1.2 * n},50,20" for hour, n in enumerate([9, 30, 200, 90, 40, 12])]
    (tmp_path / "sizes.csv").write_text("\n".join(["time,lost,12.5,20.5,33.1", *rows]))
    with pytest.warns(UserWarning, match="'lost' is not read as a size channel"):
        rtm.read_sizes(tmp_path / "sizes.csv", time_zone="UTC")
