"""The words in a place's name that say what it is rather than where it is."""

import re

from depotplan.geography.places.spelling import town_key, town_keys

_KINDS_OF_SITE = """
    depot warehouse whse wh dc rdc ndc cdc hub plant factory mill works site branch store shop terminal yard facility
    distribution logistics fulfilment fulfillment centre center crossdock regional office
    customer client kunde cliente klant klient
    lager zentrallager werk filiale standort entrepot usine plateforme agence almacen planta fabrica centro deposito
    magazzino stabilimento magazijn fabriek magazyn zaklad armazem filial cd
"""
_OTHER_LABELS = """
    account cust town city village market region zone area location source destination origin supplier
    retailer outlet node point demand supply dealer distributor project new main central total
    north south east west northern southern eastern western northeast northwest southeast southwest midwest
    one two three four five six seven eight nine ten i ii iii iv alpha beta gamma delta
"""
_SITE_KEYS = frozenset(town_keys(_KINDS_OF_SITE.split()))
_LABEL_KEYS = _SITE_KEYS | frozenset(town_keys(_OTHER_LABELS.split()))


def words_of(name: str) -> list[str]:
    return re.findall(r"[^\s_\-–—/,;:#()]+", name)


def is_invented(name: str) -> bool:
    """True of Plant A, Customer 7, W1 and North depot."""
    keys = town_keys(words_of(name))
    return all(key in _LABEL_KEYS or re.fullmatch(r"[a-z]?|.*\d.*", key) for key in keys)


def without_kind_of_site(name: str) -> str:
    """Cork, for "Cork depot", and Leeds for "DC Leeds"."""
    words = words_of(name)
    while words and town_key(words[-1]) in _SITE_KEYS:
        words.pop()
    while words and town_key(words[0]) in _SITE_KEYS:
        words.pop(0)
    return " ".join(words)
