import os

from texcodec.imagefiles import quiet


def test_overlapping_reads_give_standard_error_back(capfd, monkeypatch):
    monkeypatch.setattr(quiet, "is_ours", lambda: True)
    first, second = quiet.quiet_libraries(), quiet.quiet_libraries()
    first.__enter__()
    second.__enter__()
    first.__exit__(None, None, None)
    os.write(2, b"muted")
    second.__exit__(None, None, None)
    os.write(2, b"heard")
    assert capfd.readouterr().err == "heard"
