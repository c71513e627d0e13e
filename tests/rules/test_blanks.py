"""Each blank carries the whole wording of its 2022 sample, with the unneeded words struck out."""

import pytest

from journals.rules.blank_facts import Form, WarningRow
from journals.rules.blanks import Kind, filled_blank, reserve_blank, standing_text
from journals.rules.blanks.wording import WARNING_COLUMNS
from tests.blanks.samples import facts
from tests.rules.harness import TEXT_A, Railway

OFFICER = "Дежурный по железнодорожной станции"
PERMISSION = ("РАЗРЕШЕНИЕ № __", "КОРЕШОК РАЗРЕШЕНИЯ № __")
ITEM_STUB = "Разрешение выдано на поезд № __ с заполнением пункта __."
NOTICES = (
    "А. Отправил к Вам в __ ч __ минут поезд № __. По прибытии его ожидаю от Вас поезд. "
    "Б. Отправил к Вам в __ ч __ минут поезд № __, после которого в __ ч __ минут отправляю еще "
    "поезд № __. В. Ожидаю от Вас поезд."
)
TO_CLOSED_LINE = (
    "поезду № __ с локомотивом № __ отправиться на перегон __ по __ пути до __ км __ пикета для "
    "__. Настоящее разрешение дает право проезда выходного светофора железнодорожной станции с "
    "запрещающим показанием и следования по перегону вне зависимости от показаний проходных "
    "светофоров автоблокировки."
)
# Title, the stub's title, body, the stub's body, signer.
SAMPLES = {
    Form.DU_50: (
        "ПУТЕВАЯ ЗАПИСКА",
        "КОРЕШОК ПУТЕВОЙ ЗАПИСКИ",
        "Разрешаю поезду (толкачу поезда) № __ отправиться с __ пути по __ пути и следовать до "
        "входного сигнала станции __ (до __ км) с возвращением обратно. Системы интервального "
        "регулирования не действуют.",
        "Выдана на поезд № __ (толкачу поезда № __).",
        OFFICER,
    ),
    Form.DU_52: (
        *PERMISSION,
        "I. Разрешаю поезду/толкачу поезда № __ отправиться с __ пути по __ пути при закрытом "
        "выходном (проходном, маршрутном) светофоре и следовать до входного (проходного, "
        "выходного) светофора станции/блок-поста __, до __ км с возвращением обратно. II. Разрешаю "
        "поезду № __ отправиться с __ пути по открытому выходному (групповому, маршрутному) "
        "светофору с __ пути.",
        ITEM_STUB,
        f"{OFFICER}/блок-посту",
    ),
    Form.DU_54: (
        *PERMISSION,
        "I. Разрешаю поезду № __ отправиться с __ пути по __ пути при запрещающем показании "
        "выходного (маршрутного) светофора и со скоростью не свыше 20 км/ч с особой бдительностью "
        "и готовностью немедленно остановиться, если встретится препятствие для дальнейшего "
        "движения, следовать до первого проходного (выходного) светофора и далее по сигналам "
        "автоблокировки (до принятия сигналов автоматической локомотивной сигнализации, а далее "
        "руководствоваться сигналами автоматической локомотивной сигнализации). Настоящее "
        "разрешение дает право проследовать только запрещающее показание выходного (маршрутного) "
        "светофора железнодорожной станции. II. Разрешаю поезду № __ отправиться с __ пути по "
        "открытому выходному (маршрутному) __ групповому светофору __ и следовать далее по "
        "сигналам автоблокировки.",
        ITEM_STUB,
        OFFICER,
    ),
    Form.DU_55: ("ИЗВЕЩЕНИЕ № __", "КОРЕШОК ИЗВЕЩЕНИЯ № __", NOTICES, NOTICES, OFFICER),
    Form.DU_56: (
        *PERMISSION,
        "Разрешаю поезду № __ отправиться с железнодорожной станции/поста __ и следовать до "
        "входного светофора станции/поста __ при закрытом выходном/проходном светофоре. Все "
        "системы интервального регулирования и связи прерваны. ПРЕДУПРЕЖДЕНИЕ. О прибытии на "
        "соседнюю железнодорожную станцию ранее отправленного поезда сведения имеются/не имеются.",
        "Выдано на поезд № __.",
        f"{OFFICER}/посту",
    ),
    Form.DU_61: (
        "Предупреждение на поезд № __",
        "Корешок предупреждения",
        "",
        "Предупреждение на поезд № __ получил «__» __ __ г. машинист, помощник машиниста, "
        "водитель специального самоходного подвижного состава",
        "Уполномоченный работник (должность) __",
    ),
    Form.DU_64: (
        "РАЗРЕШЕНИЕ",
        "КОРЕШОК РАЗРЕШЕНИЯ",
        f"Разрешаю {TO_CLOSED_LINE}",
        f"Разрешено {TO_CLOSED_LINE}",
        OFFICER,
    ),
}


def words(spans):
    """As the eye reads them: a gap is «__», and what is struck out is skipped."""
    return "".join("__" if s.kind is Kind.EMPTY else s.text for s in spans if not s.struck)


def text(paragraphs):
    return " ".join(f"{p.label}. " * bool(p.label) + words(p.spans) for p in paragraphs)


@pytest.mark.parametrize("form", Form)
def test_a_reserve_blank_has_the_whole_wording_of_its_sample(form):
    blank = reserve_blank(form, "Софрино")
    main, stub = blank.main, blank.stub
    read = (words(main.title), words(stub.title), text(main.body), text(stub.body))
    assert (*read, words(blank.signer)) == SAMPLES[form]
    assert (blank.form, blank.station, words(blank.date)) == (
        form,
        "Софрино",
        "«__» __ __ г. __ ч __ минут",
    )


def test_only_a_blank_with_alternatives_says_to_strike_them_out():
    hints = {form: reserve_blank(form, "Софрино").hint for form in Form}
    assert {form for form in Form if hints[form]} == {"DU-50", "DU-52", "DU-54", "DU-56"}
    assert hints[Form.DU_50] == "(ненужное зачеркнуть)"


def test_du_61_has_five_columns():
    assert WARNING_COLUMNS == (
        "Место действия предупреждения (км, пикет, железнодорожная станция)",
        "Время действия предупреждения",
        "Скорость не более (км/ч)",
        "Остановиться у красного сигнала, а при его отсутствии следовать со скоростью не более "
        "(км/ч)",
        "Другие особые условия следования поезда",
    )


@pytest.mark.parametrize(("item", "roman"), [(1, "I"), (2, "II")])
def test_both_halves_carry_the_number_the_moscow_time_and_the_signature(item, roman):
    blank = filled_blank(facts(Form.DU_54, item=item, marks=("Отметка",)))
    assert (blank.form, blank.marks) == (Form.DU_54, ("Отметка",))
    assert [words(each) for each in (blank.main.title, blank.stub.title, blank.date)] == [
        "РАЗРЕШЕНИЕ № 17",
        "КОРЕШОК РАЗРЕШЕНИЯ № 17",
        "«05» марта 2026 г. 10 ч 00 минут",
    ]
    assert (
        text(blank.stub.body) == f"Разрешение выдано на поезд № 2001 с заполнением пункта {roman}."
    )
    assert [(span.kind, span.text) for span in blank.signed_by] == [(Kind.FILLED, "Иванова")]


def test_a_notice_names_its_addressee_and_its_stub_has_the_same_one_text():
    blank = filled_blank(facts(Form.DU_55))
    assert text(blank.preface) == (
        "О движении поезда на однопутных перегонах при перерыве всех систем интервального "
        "регулирования и связи. Дежурному по станции Пушкино."
    )
    assert (len(blank.main.body), blank.stub.body) == (1, blank.main.body)


@pytest.mark.parametrize(
    ("who", "stamp", "signer", "position"),
    [
        ({}, "Железнодорожная станция", OFFICER, "дежурный по станции"),
        ({"station_is_post": True}, "Пост", OFFICER, "дежурный по посту"),
        (
            {"signed_by_park_officer": True},
            "Железнодорожная станция",
            "Дежурный по парку железнодорожной станции",
            "дежурный по парку",
        ),
    ],
)
def test_the_stamp_and_the_signer_say_who_gave_the_blank(who, stamp, signer, position):
    warrant, warnings = (filled_blank(facts(form, **who)) for form in (Form.DU_50, Form.DU_61))
    assert (warrant.stamp, words(warrant.signer)) == (stamp, signer)
    assert words(warnings.signer) == f"Уполномоченный работник (должность) {position}"


def test_a_speed_in_words_is_left_as_written_and_no_full_stop_is_doubled():
    row = WarningRow(warning="a", place="5 км", term="час", speed="прежняя", conditions="Сигналы.")
    assert standing_text(facts(Form.DU_61, rows=(row, row))) == ". ".join(
        ["5 км, час; скорость прежняя; Сигналы"] * 2
    )


@pytest.mark.parametrize(
    ("signalling", "stated", "words"),
    [
        (
            "automatic_block",
            {"item": 1, "route_signal": True, "signal": "НМ"},
            "маршрутного светофора НМ",
        ),
        ("automatic_block", {"item": 2}, "групповому светофору"),
        ("cab_signalling", {"item": 1}, "до принятия сигналов"),
    ],
)
def test_du_54_names_the_signal_and_the_working(signalling, stated, words):
    assert words in Railway(signalling, tracks=2).a.permit(54, 2001, **stated).text


def test_du_54_warns_when_the_first_block_is_not_known_to_be_free():
    r = Railway("automatic_block", tracks=2)
    assert r.a.permit(54, 2001, item=1, first_block_unknown=True).facts.marks == (
        "О свободности первого блок-участка сведений нет",
    )


def test_only_the_warrant_is_marked_for_the_wrong_line():
    r = Railway("automatic_block", tracks=2, two_way=True)
    assert r.a.permit(54, 2001, item=2, track=2).facts.marks == ()


def test_the_notice_that_goes_with_du_56_is_a_blank_of_its_own():
    r = Railway()
    r.a.outage()
    permit = r.a.permit(56, 2001, then=TEXT_A, next_train="2003", station_track="")
    issued = next(each for each in r.last if getattr(each, "permit", permit) != permit)
    notice = issued.permit
    assert (issued.station, issued.section, notice.track, notice.facts.form) == (
        "A",
        "AB",
        1,
        "DU-55",
    )
    assert (notice.id, notice.facts.next_train, permit.facts.station_track) == (
        permit.notice,
        "",
        "",
    )
    assert notice.id != permit.id
    assert notice.text.endswith("По прибытии его ожидаю от Вас поезд")


def test_notice_v_names_no_train():
    r = Railway()
    r.a.outage()
    written = r.a.permit(55, 2001).facts
    assert (written.train, written.section) == ("", "Софрино — Пушкино")
