from rtm.config.dates import parse_time
from rtm.inputs.meteorology.shortlist import shortlist


def test_only_files_near_the_episode_are_opened(shared, tmp_path):
    hours = sorted((shared / "data/met/wrf-queensland-2022-12-07").glob("WRFOUT*"))
    cut = tmp_path / "cut.nc"
    cut.write_bytes(hours[20].read_bytes()[:5000])
    start, stop = parse_time("2022-12-07T10:30"), parse_time("2022-12-07T12:00")
    assert shortlist([*hours, cut], start, stop) == [hours[0], *hours[7:16], cut]
    assert shortlist(hours, start, stop + 86400) == hours  # so that the refusal gives their whole period
