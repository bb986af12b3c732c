"""The words by which the columns of traffic statistics are usually headed."""

import re
import unicodedata
from enum import StrEnum

from tfls_desktop.workbook import units
from tfls_desktop.workbook.names import plain


class Role(StrEnum):
    ORIGIN = "origin"
    DESTINATION = "destination"
    COMMODITY = "commodity"
    TONNES = "tonnes"
    CARS = "cars"
    AMOUNT = "amount"
    MONTH = "month"
    YEAR = "year"


_WORDS = {
    Role.ORIGIN: r"\b(orig(in|em|en|ine)?|from|loading|von)\b|发站|始发|起点|装车站|发货站|发送站",
    Role.DESTINATION: r"\b(dest(ination|ino)?|to|unloading|nach)\b|"
    r"到站|终到|终点|卸车站|到达站|目的",
    Role.COMMODITY: r"\b(commodit\w*|goods|cargo|product\w*|mercadoria|mercancia|produto|"
    r"marchandise)\b|品类|品名|货物|货类",
    Role.TONNES: r"\b(tonnes?|tons?|tonnage|toneladas?|tonnen|weight|tu|k?t|kg)\b|吨|重量",
    Role.CARS: r"\b(cars|carloads|railcars|wagons|vagoes|vagones|wagen)\b|车数|辆",
    Role.AMOUNT: r"\b(volume|amount|quantity|qty)\b|运量|发送量|数量",
    Role.MONTH: r"\b(month|mes|mois|monat)\b|月",
    Role.YEAR: r"\b(year|ano|annee|jahr)\b|年",
}
# Tonne-kilometres and prices are headed with the same words as tonnes.
_NOT_AN_AMOUNT = re.compile(
    r"\b(km|tkm|tku|kilomet\w*|miles?|price|rate|revenue)\b|公里|周转|运费|价"
)
_STATION = re.compile(r"\b(station|estacao|estacion|gare|bahnhof|terminal)\b|站")


def fit(role: Role, header: str) -> int:
    """0 if the header does not suggest the role, and more the better it does."""
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])|_", " ", plain(header[:100]))
    letters = unicodedata.normalize("NFKD", spaced.lower())
    words = "".join(letter for letter in letters if not unicodedata.combining(letter))
    is_amount = role in (Role.TONNES, Role.CARS, Role.AMOUNT)
    if not re.search(_WORDS[role], words) or (is_amount and _NOT_AN_AMOUNT.search(words)):
        return 0
    return 2 if _STATION.search(words) else 1


def unit_in(header: str) -> units.Measure | None:
    """The unit of "Volume (万吨)", "cars per day" and the like."""
    text = plain(header[:100])
    endings = (text[cut.end() :] for cut in re.finditer(r"^|[,_ ]|[^\0-\x7f]", text))
    parts = [*re.findall(r"\(([^)]*)\)", text), *endings]
    found = (units.measure(part.removeprefix("in ")) for part in parts)
    unit = next((unit for unit in found if unit and unit.amount in ("tonne", "car")), None)
    if "日均" in text and not (unit and unit.per):
        size, amount = (unit.size, unit.amount) if unit else (1, "car" if "车" in text else "tonne")
        return units.Measure(size / 24, amount, "time", 24)
    return unit


def has_unknown_unit(header: str) -> bool:
    """Whether a header has something in brackets that is not understood, such as "(lb)"."""
    asides = re.findall(r"\(([^)]*)\)", plain(header))
    return any(units.measure(aside) is None for aside in asides)


def with_caption(header: str, caption: str) -> str:
    """An amount's header, joined to the unit that a title such as "单位：万吨" gives it."""
    unit = unit_in(caption)
    if unit is None or "(" in plain(header):
        return header
    role = Role.TONNES if unit.amount == "tonne" else Role.CARS
    is_other = fit(Role.CARS if role is Role.TONNES else Role.TONNES, header)
    applies = fit(role, header) or (fit(Role.AMOUNT, header) and not is_other)
    return f"{header} ({caption})" if applies else header
