import json
import stat
from pathlib import Path

import pytest

from tui.preferences import Preferences, load_preferences, remember_study, save_preference

VERSION_1 = '{"version": 1, "recent": ["/eeg/a.edf", "/eeg/b.edf"], "paper": "letter"}'


def store(home, text):
    home.mkdir()
    (home / "preferences.json").write_text(text)
    return home / "preferences.json"


def test_version_1_opens_whole(home):
    store(home, VERSION_1)
    assert load_preferences() == Preferences((Path("/eeg/a.edf"), Path("/eeg/b.edf")), "letter")


def test_saving_is_private_and_keeps_what_a_later_release_wrote(home):
    path = store(home, '{"version": 3, "later": 5, "recent": ["/a", "/b"]}')
    remember_study(Path("/b"))
    assert json.loads(path.read_text()) == {"version": 3, "later": 5, "recent": ["/b", "/a"]}
    assert stat.S_IMODE(path.stat().st_mode) == 0o600


@pytest.mark.parametrize("text", ["", "[1]", '{"recent": 4, "paper": []}', '{"recent": [null]}'])
def test_a_damaged_file_gives_the_defaults(home, text):
    store(home, text)
    assert load_preferences() == Preferences((), "a4")


def test_a_choice_of_text_joins_a_version_1_file_and_loses_nothing_of_it(home):
    path = store(home, VERSION_1)
    assert load_preferences().pictures
    save_preference(pictures=False)
    assert json.loads(path.read_text()) == json.loads(VERSION_1) | {"pictures": False}
    assert not load_preferences().pictures
