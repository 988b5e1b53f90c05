import json

import pytest

from engine.errors import SettingsError
from engine.events import Detector
from engine.settings import CwtSettings, Settings


def test_typed_text_becomes_the_settings_own_type():
    settings = Settings().with_option("CWT.wavelet", "DB2").with_option("cwt.scale", "7,5")
    settings = settings.with_option("ggd.neighbours", "14").with_option("cwt.epoch-s", "2")
    assert settings.cwt == CwtSettings(wavelet="db2", scale=7.5, epoch_s=2)
    assert json.dumps(settings.as_dict()["ggd"]) == '{"neighbours": 14}'
    assert settings.with_option("cwt.scale", "auto").cwt.scale is None


@pytest.mark.parametrize(
    ("name", "value", "remedy"),
    [
        ("cwt.wavelet", "haar", "mexh, db2, sym3"),
        ("cwt.scale", "0", "from 2 to 64, or auto"),
        ("cwt.epoch_s", "3", "4, 2, 1"),
        ("kendall.min_tau", "nan", "from 0 to 1"),
        ("walsh.threshold_sd", "auto", "from 0 to 10"),
        ("ggd.neighbours", "2.5", "whole number"),
        ("walsh.colour", "red", "walsh.threshold_sd"),
        ("only", "cwt", "kendall.classifier"),
    ],
)
def test_a_bad_option_names_the_choices(name, value, remedy):
    with pytest.raises(SettingsError, match=remedy):
        Settings().with_option(name, value)


def test_the_constructor_checks_too():
    assert Settings(only="cwt").only is Detector.CWT
    with pytest.raises(SettingsError, match="walsh, cwt, kendall, ggd"):
        Settings(only="all")
    with pytest.raises(SettingsError, match="later end"):
        Settings(patient_bursts_s=((26, 20),))


def test_equal_settings_are_recorded_alike():
    a = Settings(only=Detector.GGD, patient_bursts_s=((20, 26), (3, 4)), cwt=CwtSettings(scale=6))
    b = Settings(only="ggd", patient_bursts_s=[[3.0, 4.0], [20.0, 26.0]]).with_option("cwt.scale", "6")
    assert json.dumps(a.as_dict()) == json.dumps(b.as_dict())
    assert hash(a) == hash(b)


def test_the_arguments_stand_in_their_documented_order():
    assert Settings("ggd", ((3, 4),)) == Settings(only="ggd", patient_bursts_s=((3, 4),))
