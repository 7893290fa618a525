"""Text that is not Unicode, with no `encoding` set. The names are invented."""

from pathlib import Path

import pytest

from traffic_opt.api import InputError, Site
from traffic_opt.tables import read_book


def read(data):
    return read_book(Path("deals.csv"), Site(), b"name,rate\r\n" + data + b",5\r\n").sheets[0].rows[1][0]


@pytest.mark.parametrize(
    "name",
    ["Café Olé", "SEÑAL", "Muñíz", "Größe", "Promoção", "Pat’s – £5", "L’Étoile®", "Prêt à Rouler", "A\xa0B"],
)
def test_western_text_is_read_with_a_warning(name, caplog):
    assert read(name.encode("cp1252")) == name
    (message,) = caplog.messages
    assert "deals.csv" in message and 'encoding = "cp1252"' in message


@pytest.mark.parametrize(
    ("name", "encoding"),
    [
        ("קפה של בוקר", "cp1255"),
        ("Кафе TV", "cp1251"),
        ("Καφές", "cp1253"),
        ("مقهى", "cp1256"),
        ("早安咖啡", "big5"),
        ("早安咖啡", "gbk"),
        ("朝のコーヒー", "cp932"),
        ("아침 커피", "cp949"),
        ("Işık", "cp1254"),
        ("Dvořák", "cp1250"),
        ("Złoty", "cp1250"),
        ("Café", "cp850"),
        ("Café", "mac_roman"),
        ("Señal", "mac_roman"),
        ("García", "mac_roman"),
        ("Pat’s", "mac_roman"),
    ],
)
def test_other_code_pages_need_the_setting(name, encoding):
    with pytest.raises(InputError, match=r"row 2.*`encoding`"):
        read(name.encode(encoding))


def test_a_mix_with_utf8_is_refused():
    with pytest.raises(InputError, match="`encoding`"):
        read("Voilà ".encode() + "Café".encode("cp1252"))
